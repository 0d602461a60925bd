package simulator

import (
	"cmp"
	"maps"
	"strconv"
	"strings"
	"time"

	"farescope/decoders"
	"farescope/decoders/iac500"
)

// errorCode is a code of response 8D. The empty one is no error.
type errorCode string

const (
	invalidFunction errorCode = "00"
	cardExists      errorCode = "02"
	noSuchCard      errorCode = "04"
	shiftsFull      errorCode = "05"
	holidaysFull    errorCode = "06"
	cardsFull       errorCode = "07"
	noSuchEvent     errorCode = "0C"
	batchDisordered errorCode = "23"
	batchTooLow     errorCode = "24"
	batchMiscounted errorCode = "25"
	batchMalformed  errorCode = "26"
	batchTooLarge   errorCode = "27"
	invalidRelease  errorCode = "3D"
)

// refusalOf is the error for data that the manual does not allow.
func refusalOf(command iac500.Frame) errorCode {
	name := command.Function().Message().Name
	if name == "add-cards" {
		return refusalOfBatch(command)
	}
	return cmp.Or(map[string]errorCode{
		"read-status": "0A", "acknowledge": noSuchEvent, "reset": "0D", "add-card": "15", "change-card": "15", "add-shift": "17",
		"add-holiday": "18", "device-type": "1B", "release": "1C", "flow": "1E", "messages": "1F", "decide": invalidRelease,
	}[name], invalidFunction)
}

// obey carries out a command whose envelope is right, and answers it.
func (b *board) obey(command iac500.Frame) {
	message, report := command.Function().Message(), iac500.Decode(command)
	data := decoders.Find(report.Fields, "data")
	switch {
	case !message.Known() || message.IsResponse():
		b.refuse(invalidFunction)
	case message.Name == "set-clock" && command.Intact():
		b.setClock(command.Data())
	case len(decoders.FindingsOf([]*decoders.Node{data})) > 0:
		b.refuse(refusalOf(command))
	default:
		b.carryOut(message.Name, data.Children)
	}
}

func (b *board) carryOut(name string, data fields) {
	switch name {
	case "poll":
		b.poll(data.text("sequence"))
	case "read-status":
		b.readStatus(data.text("what"))
	case "acknowledge":
		b.acknowledge(data.text("card"))
	case "release":
		b.accept()
		b.release(data.text("direction"))
	case "decide":
		b.decide(data.text("card"), data.text("decision"))
	case "reset":
		b.accept()
		b.reset(data.text("what"))
	case "handkey-enrol", "handkey-verify", "nitgen", "virdi":
		b.readBiometrics(name, data)
	default:
		if code := b.store(name, data); code != "" {
			b.refuse(code)
			return
		}
		b.configure(name, data)
		b.actuate(name, data)
		b.accept()
	}
}

// configure keeps the settings that the simulator acts on. It passes over the others.
func (b *board) configure(name string, data fields) {
	switch name {
	case "flow":
		b.flow = map[string]string{entry: data.text(entry), exit: data.text(exit)}
	case "anti-passback":
		b.antiPassback = data.span("time")
	case "power-on-text":
		b.idleText = data.text("text")
	case "messages":
		b.messages = messageSetup{off: data.text("mode") == "none", shownFor: data.span("time"), hidden: lampsOf(data.text("hide"))}
	case "resend-interval":
		b.resendEvery = data.span("time")
		b.awaitAcknowledgement()
	case "set-reply-port":
		b.nextReplyPort = uint16(data.number("port"))
	case "monitor-inputs":
		b.monitored = lampsOf(data.text("inputs"))
	case "fire-group":
		b.fireGroup = data.text("group")
	case "fire-input":
		b.fireInput = data.text("input")
	case "mode":
		b.mode = data.text("mode")
		b.stopWaiting()
	case "mixed-timeout":
		if b.mixedTimeout = data.span("time"); data.text("time") == "factory" {
			b.mixedTimeout = factoryMixedTimeout
		}
	case "power-on-outputs":
		for output := range lampsOf(data.text("change")) {
			b.powerOn.set(output, lampsOf(data.text("on"))[output])
		}
	case "keypad":
		b.keypad = data.text("mode")
	case "demo-mode":
		b.admitsAll = data.text("state") == "on"
	case "alert-events":
		b.reportsStart = data.text("state") == "on"
	}
}

// setClock reads the bytes itself, because response 85 names the one at fault.
func (b *board) setClock(data []byte) {
	const second, minute, hour, weekday, day, month, year = 0, 1, 2, 3, 4, 5, 6
	fail := func(part int) { b.respond("bad-data", iac500.Values{"code": "0" + strconv.Itoa(part+1)}) }
	var parts [7]int
	for i, limits := range [7][2]int{{0, 59}, {0, 59}, {0, 23}, {1, 7}, {1, 31}, {1, 12}, {0, 99}} {
		var err error
		if parts[i], err = strconv.Atoi(decoders.Bytes{Data: data[i : i+1]}.Hex()); err != nil || parts[i] < limits[0] || parts[i] > limits[1] {
			fail(i)
			return
		}
	}
	now := b.now()
	moment := time.Date(2000+parts[year], time.Month(parts[month]), parts[day], parts[hour], parts[minute], parts[second], 0, now.Location())
	if moment.Day() != parts[day] {
		fail(day)
		return
	}
	b.clockOffset, b.weekdayOffset = moment.Sub(now), time.Weekday(parts[weekday]-1)+7-moment.Weekday()
	b.accept()
}

func (b *board) readStatus(what string) {
	switch what {
	case "io":
		b.respond("io", iac500.Values{"inputs": b.inputs.String(), "outputs": b.outputs.String()})
	case "versions":
		b.respond("versions", iac500.Values{"firmware": "SIM 1.7", "firmware_date": "01/07/2021", "loader": "SIM 1.0", "loader_date": "01/07/2021"})
	default:
		b.respond("memory", b.use())
	}
}

func (b *board) reset(what string) {
	switch what {
	case "messages":
		b.messages = factoryMessages()
	case "alarms":
		clear(b.latched)
	case "restart":
		b.restart()
	default:
		b.erase(what)
	}
}

func (b *board) restart() {
	const started = 0x40
	clear(b.timers)
	clear(b.lastPassed)
	b.outputs, b.message, b.opened, b.waiting = maps.Clone(b.powerOn), nil, "", nil
	if b.replyPort != 0 {
		b.replyPort = b.nextReplyPort
	}
	if b.awaitAcknowledgement(); b.reportsStart {
		b.raise(noCard, started)
	}
}

// readBiometrics answers as if a hand or finger were there at once, and matched.
func (b *board) readBiometrics(name string, data fields) {
	hand := func(score string) {
		b.respond("handkey-template", iac500.Values{"score": score, "template": strings.Repeat("A5", 9)})
	}
	switch name {
	case "handkey-enrol":
		b.accept()
		hand("0")
	case "handkey-verify":
		hand("25")
	case "nitgen":
		result := iac500.Values{"reader": data.text("reader"), "action": data.text("action"), "status": "01"}
		if result["action"] == "capture" {
			result["template"] = strings.Repeat("A5", 404)
		}
		b.respond("nitgen-result", result)
	default: // no Virdi packet is understood, so it comes back as it went
		b.respond("virdi-result", iac500.Values{"reader": data.text("reader"), "packet": data.text("packet")})
	}
}
