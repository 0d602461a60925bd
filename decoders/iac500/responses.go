package iac500

import (
	"fmt"
	"sync"

	"farescope/decoders/internal/layout"
)

// responses follows the manual's Código de Retorno, and adds 8F, which only the
// maker's software describes.
var responses = sync.OnceValue(func() []Message {
	word := func(key, label string) field { return newField(key, label, layout.Bytes(2), between(0, 65535)) }
	codeAlone := func(text func(string) string) string { return text("code") }
	return []Message{
		{Function: fnAlarm, Name: "alarm", Title: "A monitored input changed", fields: []field{
			octet("inputs", "Inputs now", monitoredInputs()).inferred(), octet("latched", "Inputs latched", monitoredInputs()).inferred()}},
		{Function: fnAccepted, Name: "accepted", Title: "The command was accepted"},
		{Function: fnAlive, Name: "alive", Title: "Answer to a poll; no event is waiting",
			fields: []field{octet("sequence", "Sequence number", between(0, 255))}},
		{Function: fnEvent, Name: "event", Title: "A stored event, resent until it is acknowledged", brief: briefEvent, fields: []field{
			card(), octet("minute", "Minute", bcd(0, 59)), octet("hour", "Hour", bcd(0, 23)),
			octet("day", "Day", bcd(1, 31)), octet("month", "Month", bcd(1, 12)), octet("status", "Status", eventStatuses())}},
		{Function: fnBadData, Name: "bad-data", Title: "A clock value or the memory is inconsistent", brief: codeAlone,
			fields: []field{octet("code", "Fault", dataFaults())}},
		{Function: fnCardPresented, Name: "card-presented", Title: "A card awaits a decision (39)", printedLength: 0x06,
			fields: []field{card(), octet("reader", "Reader", choice{0: "1", 1: "2", 2: "3"})}},
		{Function: fnBarcode, Name: "barcode", Title: "A barcode was read",
			fields: []field{text("code", "Barcode", 0), octet("reader", "Reader code", between(0, 255))}},
		{Function: fnHandKeyID, Name: "handkey-id", Title: "An ID was typed at the HandKey", printedLength: 0x0A,
			fields: []field{handKey(), newField("id", "ID", layout.Bytes(5), digits{})}},
		{Function: fnHandKeyResult, Name: "handkey-template", Title: "A hand was read",
			fields: []field{handKey(), word("score", "Score (0 on enrolment)"), template(9)}},
		{Function: fnInputsOutputs, Name: "io", Title: "The state of the inputs and outputs", printedLength: 0x06, fields: []field{
			newField("inputs", "Inputs set", layout.Bytes(2), bits("in1", "in2", "in3", "in4", "inexp1", "inexp2", "inexp3", "inexp4", "inexp5", "inexp6")),
			outputs("outputs", "Outputs set")}},
		{Function: fnError, Name: "error", Title: "An error or status code", brief: codeAlone,
			fields: []field{octet("code", "Code", errorCodes())}},
		{Function: fnVersions, Name: "versions", Title: "The firmware and loader versions", fields: []field{
			text("firmware", "Firmware", 8), text("firmware_date", "Firmware date", 10),
			text("loader", "Loader", 8), text("loader_date", "Loader date", 10)}},
		{Function: fnHandKeyTimeout, Name: "handkey-timeout", Title: "No hand was presented in time",
			fields: []field{handKey(), constant("code", "Code", 0x01)}},
		{Function: fnNitgenResult, Name: "nitgen-result", Title: "A Nitgen reader's result", subAt: 2, fields: []field{
			reader(),
			octet("action", "Action", choice{nitgenStatus: "status", nitgenCompare: "compare", nitgenCapture: "capture",
				nitgenAutoIdentify: "auto-identify", nitgenCaptured: "auto-capture"}),
			octet("status", "Status", nitgenResults()),
			// A capture that failed may have no template.
			template(0).in(nitgenCapture, nitgenCaptured).or("")}},
		{Function: fnVirdiResult, Name: "virdi-result", Title: "A packet from a Virdi reader", long: true,
			fields: []field{reader(), virdiPacket()}},
		{Function: fnKeypadPIN, Name: "keypad-pin", Title: "A PIN awaits a decision (39)",
			fields: []field{newField("pin", "PIN", layout.Bytes(4), blob{}).secret()}},
		{Function: fnFire, Name: "fire", Title: "A controller raised the fire alarm",
			fields: []field{octet("group", "Group", between(0, 255))}},
		{Function: fnMemory, Name: "memory", Title: "How much of the memory is used", printedLength: 0x06, brief: briefMemory, fields: []field{
			word("sorted_cards", "Sorted cards"), word("sorted_capacity", "Room for sorted cards"),
			word("unsorted_cards", "Unsorted cards"), word("unsorted_capacity", "Room for unsorted cards"),
			word("events", "Events"), word("event_capacity", "Room for events"),
			octet("shifts", "Shifts", between(0, 255)), octet("shift_capacity", "Room for shifts", between(0, 255)),
			octet("holidays", "Holidays", between(0, 255)), octet("holiday_capacity", "Room for holidays", between(0, 255))}},
	}
})

func briefEvent(text func(string) string) string {
	return fmt.Sprintf("card %s, %s, at %02s:%02s on day %s of month %s",
		text("card"), text("status"), text("hour"), text("minute"), text("day"), text("month"))
}

func briefMemory(text func(string) string) string {
	return fmt.Sprintf("%s sorted and %s unsorted cards, %s of %s events",
		text("sorted_cards"), text("unsorted_cards"), text("events"), text("event_capacity"))
}

// eventStatuses spells out bit 7, which names the second reader or button.
func eventStatuses() codeList {
	statuses := codeList{
		0x14: "remote release not used", 0x15: "entry by remote release", 0x16: "exit by remote release",
		0x40: "the controller started", 0x41: "memory was inconsistent and has been formatted",
	}
	for source, meanings := range map[string]codeList{
		"reader": {
			0x01: "entry completed", 0x02: "entry not completed", 0x03: "exit completed", 0x04: "exit not completed",
			0x05: "entry blocked", 0x06: "exit blocked", 0x07: "refused outside its shift", 0x08: "refused on a holiday",
			0x09: "refused on a Sunday", 0x0A: "refused on a Saturday", 0x0B: "wrong PIN", 0x0C: "entry refused by the interlock",
			0x0D: "exit refused by the interlock", 0x0E: "refused by anti-passback", 0x0F: "card not registered", 0x10: "card blocked",
			0x11: "card blocked for entry or exit", 0x12: "visitor refused", 0x13: "passage not completed",
			0x1F: "entry expired", 0x20: "exit expired", 0x21: "door forced", 0x22: "door closed after forcing or a reset",
			0x23: "door open at reset",
		},
		"button": {
			0x17: "entry completed", 0x18: "exit completed", 0x19: "entry blocked", 0x1A: "exit blocked",
			0x1B: "entry not completed", 0x1C: "exit not completed",
		},
	} {
		for code, meaning := range meanings {
			statuses[code], statuses[code|0x80] = meaning+" at "+source+" 1", meaning+" at "+source+" 2"
		}
	}
	return statuses
}

func dataFaults() codeList {
	return codeList{
		0x01: "bad clock second", 0x02: "bad clock minute", 0x03: "bad clock hour", 0x04: "bad clock weekday",
		0x05: "bad clock day", 0x06: "bad clock month", 0x07: "bad clock year", 0x08: "bad signature",
		0x09: "card memory fault", 0x0A: "card memory fault", 0x0B: "event memory fault",
		0x0C: "memory fault", 0x0D: "memory fault", 0x0E: "memory fault",
	}
}

func errorCodes() codeList {
	return codeList{
		0x00: "invalid function", 0x01: "bad memory configuration", 0x02: "the card is already stored",
		0x03: "the card is already deleted", 0x04: "the card to change is not stored", 0x05: "the shift store is full",
		0x06: "the holiday store is full", 0x07: "the card store is full", 0x08: "invalid card PIN",
		0x09: "the card to read is not stored", 0x0A: "invalid sub-function of a read", 0x0B: "invalid sub-function of device setup",
		0x0C: "invalid card in an acknowledgement", 0x0D: "invalid sub-function of reset", 0x0E: "there is no card store",
		0x0F: "there is no shift store", 0x10: "there is no holiday store", 0x11: "there is no anti-passback store",
		0x12: "there is no event store", 0x13: "invalid sub-function of show text", 0x14: "the card store is empty",
		0x15: "invalid record", 0x16: "fault in the counter of automatic card enrolment", 0x17: "invalid shift record",
		0x18: "invalid holiday record", 0x19: "invalid anti-passback record", 0x1A: "the holiday store is empty",
		0x1B: "invalid device type", 0x1C: "invalid sub-function of remote release", 0x1D: "direct memory read failed",
		0x1E: "invalid flow setting", 0x1F: "invalid setting of standard messages", 0x20: "invalid standard message code",
		0x21: "invalid Western pictogram setting", 0x22: "invalid facility code setting",
		0x23: "the batch is out of order or repeats a card", 0x24: "the batch starts below the last stored card",
		0x25: "the batch has fewer than 2 or more than 100 cards", 0x26: "the batch is malformed", 0x27: "the batch does not fit",
		0x28: "the EC32 is in demo mode", 0x30: "bad serial data from the Nitgen or Virdi reader",
		0x31: "EC32 packet of the wrong length", 0x32: "EC32 packet with a wrong start", 0x33: "EC32 packet with a wrong stop",
		0x34: "EC32 packet with a wrong checksum", 0x35: "EC32 packet with a wrong address", 0x36: "bad parameters for the EC32",
		0x37: "the EC32 did not answer", 0x38: "the EC32 awaits initialisation", 0x39: "no error: the EC32 is working normally",
		0x3A: "the EC32 found a bad packet", 0x3B: "the EC32 is in emergency mode", 0x3C: "the controller is not set up for an EC32",
		0x3D: "invalid release",
	}
}

// nitgenResults is the manual's annex for the FIM5060.
func nitgenResults() codeList {
	return codeList{
		0x01: "succeeded", 0x02: "failed", 0x03: "needs master mode", 0x04: "ID in use", 0x05: "invalid ID",
		0x06: "database full", 0x07: "no finger in time", 0x09: "invalid parameter", 0x0D: "cancelled",
		0x0E: "another finger", 0x10: "nothing to cancel", 0x11: "data too large", 0x12: "identification timed out",
		0x13: "database not empty", 0x15: "wrong data size", 0x16: "invalid data", 0x17: "no template could be extracted",
		0x18: "not supported", 0x19: "busy in auto-identify mode", 0x20: "out of sequence",
	}
}
