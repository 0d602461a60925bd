package iac500

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"time"

	"farescope/decoders/internal/layout"
)

// The sub-functions of 13, and of 4D and 92.
const (
	statusIO, statusVersions, statusMemory = 0x04, 0x06, 0x07

	nitgenStatus, nitgenCompare, nitgenCapture, nitgenAutoIdentify, nitgenCaptured = 0x01, 0x15, 0x16, 0x1A, 0x1B
)

func card() field    { return newField("card", "Card", layout.Bytes(8), digits{}) }
func handKey() field { return constant("reader", "HandKey port", 0x03) }
func reader() field  { return octet("reader", "Reader", between(1, 3)) }

func tenths(key, label string) field { return octet(key, label, duration{step: tenth}) }

func text(key, label string, width int) field {
	return newField(key, label, layout.Bytes(width), ascii{})
}

func template(size int) field {
	return newField("template", "Template", layout.Bytes(size), blob{}).secret()
}

func virdiPacket() field { return newField("packet", "Virdi packet", 0, blob{}).secret() }

func outputNames() []string {
	return []string{"s1", "s2", "s3", "s4", "picto1", "picto2", "picto3", "picto4", "", "", "l1bz", "l2bz", "l3bz", "exp1", "exp2", "exp3"}
}

func outputs(key, label string) field {
	return newField(key, label, layout.Bytes(2), bits(outputNames()...))
}

func oneOutput() field {
	numbered := choice{}
	for number, name := range outputNames() {
		if name != "" {
			numbered[byte(number)] = name
		}
	}
	return octet("output", "Output", numbered)
}

func timedAction(target field) []field {
	return []field{
		octet("action", "Action", choice{0: "off", 1: "on", 2: "toggle"}),
		tenths("time", "Time"),
		octet("count", "Toggles", between(0, 255)),
		target,
	}
}

func monitoredInputs() bitSet {
	return bits("in1", "in2", "inexp1", "inexp2", "inexp3", "inexp4", "inexp5", "inexp6")
}

// cardRecord is the data of 08, 09 and 0A.
func cardRecord() []field {
	return []field{
		card(),
		flag("saturday", "Allowed on Saturdays").or("no"),
		flag("sunday", "Allowed on Sundays").or("no"),
		flag("holiday", "Allowed on holidays").or("no"),
		flag("outside_shift", "Allowed outside its shift").or("no"),
		flag("interlock", "Interlock").or("no"),
		flag("block_exit", "Exit (reader 2) blocked").or("no"),
		flag("block_entry", "Entry (reader 1) blocked").or("no"),
		flag("visitor", "Visitor, not resident").or("no"),
		flag("master", "Master card").or("no"),
		flag("blocked", "Blocked altogether").or("no"),
		unusedBits(6),
		octet("shift", "Shift (0 for none)", between(0, 255)).or("0"),
	}
}

// changedCardRecord has no default that would unblock a card or free it of its shift.
func changedCardRecord() []field {
	fields := cardRecord()
	for i := range fields {
		if slices.Contains([]string{"blocked", "shift"}, fields[i].Key) {
			fields[i].fallback, fields[i].optional = "", false
		}
	}
	return fields
}

// checkBatch holds a batch to the rules behind errors 23 and 25 of response 8D.
func checkBatch(data []byte) error {
	const recordSize, cardSize, least, most = 11, 8, 2, 100
	if count := len(data) / recordSize; count < least || count > most {
		return fmt.Errorf("a batch holds %d to %d cards, with commas between, not %d", least, most, count)
	}
	for at := recordSize; at < len(data); at += recordSize {
		if bytes.Compare(data[at-recordSize:][:cardSize], data[at:][:cardSize]) >= 0 {
			return fmt.Errorf("the cards must ascend without repeats, and card %d of the batch does not", at/recordSize+1)
		}
	}
	return nil
}

func checkHoliday(data []byte) error {
	if _, err := time.Parse("0201 2006", fmt.Sprintf("%X 2000", data[1:])); err != nil {
		return errors.New("that month has no such day")
	}
	return nil
}

func checkNetmask(data []byte) error {
	mask, _ := layout.BigEndian.Read(data)
	if hosts := ^uint32(mask); hosts&(hosts+1) != 0 {
		return errors.New("a netmask is a run of ones and then zeros, such as 255.255.255.0")
	}
	return nil
}

func readerTypes() choice {
	return choice{
		0x00: "none", 0x01: "aba-track2", 0x02: "wiegand26", 0x08: "wiegand44", 0x09: "asr-brt", 0x0A: "wiegand36",
		0x0B: "hid-brt", 0x0C: "keyboard-barcode", 0x0D: "wiegand35", 0x0E: "wiegand26-35", 0x0F: "wiegand37",
		0x10: "aba-track2-hid", 0x11: "aba-wiegand36", 0x12: "wiegand35-keypad", 0x13: "wiegand34",
		0x14: "iclass32-26", 0x15: "multiclass", 0x16: "wiegand26-48", 0x17: "wiegand32",
	}
}

func deviceTypes() choice {
	return choice{
		0x00: "inactive", 0x01: "door", 0x03: "wolpac", 0x04: "task", 0x05: "door-sensor", 0x07: "blantech",
		0x08: "digicon", 0x0A: "door-drop-box", 0x0B: "task-pictogram", 0x0C: "digicon-pne", 0x0E: "wolflap",
		0x0F: "full-height", 0x10: "two-barriers",
	}
}

func serialReaders() []field {
	// The manual lists the HandKey for reader 3 alone, but its example puts one on each.
	first := serialPort{canKeep: true, types: choice{0: "off", 1: "barcode-online", 2: "barcode-offline", 8: "virdi", 9: "nitgen", 0x0A: "handkey"}}
	third := serialPort{types: choice{0: "lcd", 1: "off", 8: "virdi", 9: "nitgen", 0x0A: "handkey", 0x0C: "ec32"}}
	return []field{
		newField("reader1", "Reader 1", layout.Bytes(5), first),
		newField("reader2", "Reader 2", layout.Bytes(5), first),
		newField("reader3", "Reader 3", layout.Bytes(5), third),
	}
}

func doorSetup() []field {
	way := func(key, label string) field {
		return newField(key, label, layout.Bits(1), choice{0: "entry", 1: "exit"})
	}
	return []field{
		way("reader1", "Reader 1 counts as"),
		way("reader2", "Reader 2 counts as"),
		newField("doors", "Doors", layout.Bits(1), choice{0: "1", 1: "2"}),
		flag("block_button1", "Button 1 blocked"),
		flag("block_button2", "Button 2 blocked"),
		way("button1", "Button 1 counts as"),
		way("button2", "Button 2 counts as"),
		unusedBits(1),
	}
}

// standardMessages are those of the manual's Tabela de Mensagens Padrões, 01 to 0E.
func standardMessages() bitSet {
	return bitSet{encoding: layout.LittleEndian, names: []string{
		"entry", "exit", "granted", "blocked", "deposit", "not-found", "memory-empty", "shift",
		"holiday", "saturday", "sunday", "anti-passback", "wrong-pin", "enter-pin",
	}}
}

func maxParkTexts() []field {
	fields := make([]field, 8)
	for i := range fields {
		fields[i] = text(fmt.Sprintf("text%d", i+1), fmt.Sprintf("Message %d", i+1), 80)
	}
	return fields
}
