package simulator

import (
	"fmt"
	"strings"
	"time"

	"farescope/decoders"
	"farescope/decoders/iac500"
)

// board is the controller without its network: commands in, responses out.
type board struct{ now func() time.Time }

// Codes of response 8D.
const invalidFunction, invalidRead = "00", "0A"

// obey gives the responses to an intact command, in order.
func (b *board) obey(command iac500.Frame) []iac500.Frame {
	fields := decoders.Find(iac500.Decode(command).Fields, "data")
	value := func(key string) string { return decoders.Find(fields.Children, key).Value.String() }
	message, accepted := command.Function().Message(), respond("accepted", nil)
	if !message.Known() {
		return []iac500.Frame{refuse(invalidFunction)}
	}
	if code, refused := refusal(message, fields); refused {
		return []iac500.Frame{refuse(code)}
	}
	switch message.Name {
	case "poll":
		return []iac500.Frame{respond("alive", iac500.Values{"sequence": value("sequence")})}
	case "read-status":
		return []iac500.Frame{b.status(value("what"))}
	case "release":
		return []iac500.Frame{accepted, b.released(value("direction"))}
	case "handkey-enrol":
		return []iac500.Frame{accepted, handRead("0")}
	case "handkey-verify":
		return []iac500.Frame{handRead("25")}
	case "nitgen":
		result := iac500.Values{"reader": value("reader"), "action": value("action"), "status": "01"}
		if result["action"] == "capture" {
			result["template"] = strings.Repeat("A5", 404)
		}
		return []iac500.Frame{respond("nitgen-result", result)}
	case "virdi": // no Virdi packet is understood, so it comes back as it went
		return []iac500.Frame{respond("virdi-result", iac500.Values{"reader": value("reader"), "packet": value("packet")})}
	default:
		return []iac500.Frame{accepted}
	}
}

// refusal gives the error code for data that the manual does not allow.
func refusal(message iac500.Message, data *decoders.Node) (code string, refused bool) {
	if len(decoders.FindingsOf([]*decoders.Node{data})) == 0 {
		return "", false
	}
	if message.Name == "read-status" {
		return invalidRead, true
	}
	return invalidFunction, true
}

func (b *board) status(what string) iac500.Frame {
	switch what {
	case "io":
		return respond("io", iac500.Values{"inputs": "none", "outputs": "none"})
	case "versions":
		return respond("versions", iac500.Values{"firmware": "SIM 1.7", "firmware_date": "01/07/2021", "loader": "SIM 1.0", "loader_date": "01/07/2021"})
	default:
		return respond("memory", iac500.Values{
			"sorted_cards": "0", "sorted_capacity": "20000", "unsorted_cards": "0", "unsorted_capacity": "1000",
			"events": "0", "event_capacity": "10000", "shifts": "0", "shift_capacity": "255", "holidays": "0", "holiday_capacity": "255",
		})
	}
}

// released is the event of someone who passes at once after a remote release.
func (b *board) released(direction string) iac500.Frame {
	const remoteEntry, remoteExit = 0x15, 0x16
	if direction == "exit" {
		return respond("event", b.eventValues("0", remoteExit))
	}
	return respond("event", b.eventValues("0", remoteEntry))
}

func (b *board) event(card string, status byte) (iac500.Frame, error) {
	message, _ := iac500.Lookup("event")
	return message.Encode(b.eventValues(card, status))
}

func (b *board) eventValues(card string, status byte) iac500.Values {
	now := b.now()
	return iac500.Values{"card": card, "status": fmt.Sprintf("%02X", status),
		"minute": now.Format("04"), "hour": now.Format("15"), "day": now.Format("02"), "month": now.Format("01")}
}

func handRead(score string) iac500.Frame {
	return respond("handkey-template", iac500.Values{"score": score, "template": strings.Repeat("A5", 9)})
}

func refuse(code string) iac500.Frame { return respond("error", iac500.Values{"code": code}) }

// respond builds a response. Values that it cannot carry make it an error report.
func respond(name string, values iac500.Values) iac500.Frame {
	message, _ := iac500.Lookup(name)
	frame, err := message.Encode(values)
	if err != nil {
		return refuse(invalidFunction)
	}
	return frame
}
