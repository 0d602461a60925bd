package zibo

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"farescope/decoders"
	"farescope/decoders/mifare"
)

const inspectorCard = 0x18

// flow is what the terminal does with this card in its present state, by chapter
// 3, sections 1.i and 1.iii. It is nil if the terminal does not take the card.
func (p *tap) flow() func() {
	waiting, working := p.state == inStandby, p.state == inConsumption
	switch kind := p.read.kind; {
	case waiting && kind == staff && p.mayDrive():
		return p.controlled(p.driverOn)
	case waiting && kind == setup:
		return p.controlled(p.setUp)
	case waiting && kind == collection:
		return p.controlled(p.collect)
	case (waiting || working) && kind == testCard:
		return p.controlled(p.vehicleTest)
	case !working:
		return nil
	case kind == staff && p.mayDrive():
		return p.driverOffOrRide
	case !isManagement(kind):
		return p.ride
	case kind == collection:
		return p.driverOff
	case kind == checkpoint:
		return p.controlled(p.checkIn)
	case kind == inspectorCard:
		return p.inspect
	case kind == fuel:
		return func() { p.Doubt("the terminal takes a fuel card, but the specification gives it no flow or record") }
	default:
		return nil
	}
}

// mayDrive is true of an unread role too: the check of the dates then stops the tap.
func (p *tap) mayDrive() bool {
	role, known := p.read.Number(datesBlock, "role")
	return !known || role&driverBits != 0
}

// controlled is for a flow that needs the card's control block.
func (p *tap) controlled(flow func()) func() {
	return func() {
		if _, known := p.Before.Block(controlBlock); !known {
			p.read.Step("control", "Control data").Unread(controlBlock)
		}
		if !p.Stopped(p.read.Inspection) {
			flow()
		}
	}
}

func (p *tap) driverOn() {
	driver := p.stored(controlBlock, "driver")
	p.known["driver"], p.state = driver, inConsumption
	p.swiped(typeDriverOn, p.digits("bus", 3))
	p.record(typeBusIdentity, map[string]string{"company": p.known["company"], "route": p.known["route"], "bus": p.known["bus"]})
	p.writePair(settingBlock, "route and bus", partly(p.digits("company", 1), p.digits("route", 1), p.digits("bus", 3), strings.Repeat("00", 7), driverMarker))
	p.Assume("The route and bus go to sector 11, where the card's table has them; a remark in chapter 2 says sector 15")
	p.Conclude(decoders.Pass, "driver_on", "driver "+driver+" goes on duty, and the terminal enters its consumption state")
}

// driverOffOrRide takes any driver but the one on duty for a member of staff.
func (p *tap) driverOffOrRide() {
	onDuty := p.known["driver"]
	if onDuty == "" && strings.HasPrefix(p.Step, "ride") {
		p.ride()
		return
	}
	p.controlled(func() {
		own := p.stored(controlBlock, "driver")
		if onDuty == "" {
			p.Assume("This driver is taken as the one on duty; a terminal step with driver= names another")
			p.known["driver"] = own
		}
		if p.known["driver"] == own {
			p.driverOff()
		} else {
			p.ride()
		}
	})()
}

func (p *tap) driverOff() {
	p.swiped(typeDriverOff, "000000")
	p.Conclude(decoders.Pass, "driver_off", "driver "+cmp.Or(p.known["driver"], "on duty")+" signs off, and the terminal returns to standby")
	p.known["driver"], p.state = "", inStandby
}

func (p *tap) setUp() {
	fares := p.read.Block(settingBlock)
	if fares.Integrity == decoders.IntegrityUnknown {
		p.read.Step("fares", "Fares").Unread(settingBlock)
		p.Stopped(p.read.Inspection)
		return
	}
	for _, key := range []string{"company", "route"} {
		number, _ := p.read.Number(controlBlock, key)
		p.known[key] = fmt.Sprint(number)
	}
	var taken []string
	for _, field := range fares.Children {
		if kind, isFare := strings.CutPrefix(field.Key, "fare_"); isFare {
			taken = append(taken, kind+" "+strings.TrimSuffix(field.Text, " yuan"))
		}
	}
	p.swiped(typeSetup, "00"+p.digits("company", 1)+p.digits("route", 1))
	p.Conclude(decoders.Pass, "setup", fmt.Sprintf("the terminal takes route %s of company %s and the fares (%s), asks for the bus number and returns to standby",
		p.known["route"], p.known["company"], cmp.Or(strings.Join(taken, ", "), "all zero")))
}

func (p *tap) collect() {
	const noType = 0
	p.swiped(noType, p.stored(controlBlock, "holder_number"))
	p.state = inCollection
	p.Unpublished("No list gives a collection card's record a transaction type, so the card's last type is left as it was")
	p.Conclude(decoders.Pass, "collection", "the terminal enters its collection state, and gives up its records until that is over")
}

func (p *tap) vehicleTest() {
	if p.state == inStandby {
		p.Assume("A test card is taken in standby, as in section 1.iii; section 1.i leaves it out")
	}
	p.swiped(typeTest, "0000"+p.stored(controlBlock, "result"))
	p.Conclude(decoders.Pass, "vehicle_test", "the terminal records the result: "+cmp.Or(p.read.Text(controlBlock, "result"), "none"))
}

func (p *tap) checkIn() {
	stop := p.stored(controlBlock, "stop")
	p.swiped(typeCheckpoint, "00"+stop)
	p.Conclude(decoders.Pass, "checkpoint", "the terminal records the bus at stop "+stop)
}

func (p *tap) inspect() {
	p.swiped(typeInspector, "000000")
	p.Conclude(decoders.Pass, "inspection", "the terminal records the inspector's visit")
}

// swiped counts the swipe, adds it to the card's ring of nine, and keeps the record.
func (p *tap) swiped(transactionType byte, control string) {
	counter := "swipe_count"
	if !isManagement(p.read.kind) {
		counter = "ride_count"
	}
	count := p.next(counter)
	changes := map[string]int{counter: count}
	if transactionType != 0 {
		changes["last_type"] = int(transactionType)
	}
	p.rewritePublic("swipe counter", changes)
	if block, found := p.nextSwipeBlock(); found {
		p.Write(block, "swipe record", partly(p.Now.Format(secondTime.stored), p.digits("id", 4), p.digits("company", 1), p.digits("route", 1), p.digits("bus", 3)))
		p.Assume("The swipe goes to the first blank or the oldest of the nine records; how the swipe pointer moves is not specified")
	} else {
		p.Unpublished("Sectors 7 to 9 are not all read, so the swipe record on the card is left out")
	}
	driver := p.digits("driver", 4)
	if p.state == inStandby {
		driver = "00000000"
	}
	p.record(transactionType, map[string]string{"control": control, "counter": strconv.Itoa(count), "driver": driver})
}

func (p *tap) nextSwipeBlock() (oldest int, found bool) {
	for block := mifare.FirstBlock(firstSwipeSector); block < mifare.FirstBlock(firstSwipeSector+3); block++ {
		if mifare.IsTrailer(block) {
			continue
		}
		when := p.stored(block, "time")
		if strings.Contains(when, "?") {
			return 0, false
		}
		if !found || when < p.stored(oldest, "time") {
			oldest, found = block, true
		}
	}
	return oldest, found
}
