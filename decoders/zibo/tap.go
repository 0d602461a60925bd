package zibo

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"maps"
	"strconv"
	"strings"
	"time"

	"farescope/decoders"
	"farescope/decoders/dryrun"
	"farescope/decoders/internal/inspection"
	"farescope/decoders/internal/trial"
	"farescope/decoders/mifare"
)

// tap is one card on a terminal, as chapter 3 describes it.
type tap struct {
	*trial.Trial
	*terminal
	read  inspector // the card as it came
	fault error
}

// present makes the checks that all cards share, and then the card's own flow.
func (p *tap) present() {
	flow := p.flow()
	if !p.Require(flow != nil, "terminal_state", "Terminal's state", p.state) {
		kind, _ := nameOf(kinds, p.read.kind)
		p.Refuse(fmt.Sprintf("a bus's terminal in its %s state does not take this %s", p.state, strings.TrimSpace(kind+" card")))
		return
	}
	if p.Blacklisted != nil && p.Blacklisted(p.stored(issueBlock, "serial")) {
		p.meetBlacklist()
		return
	}
	if p.read.checkDates(); p.Stopped(p.read.Inspection) {
		return
	}
	p.askForKeys()
	if p.read.checkPublicInformation(); p.Stopped(p.read.Inspection) {
		return
	}
	p.repair(publicBlock, "public information")
	if p.read.checkLock(); !p.Stopped(p.read.Inspection) {
		flow()
	}
}

// meetBlacklist is the application lock of section 1.iv.
func (p *tap) meetBlacklist() {
	p.askForKeys()
	p.read.checkPublicInformation()
	if p.read.checkLock(); p.Stopped(p.read.Inspection) {
		return
	}
	p.repair(publicBlock, "public information")
	p.rewritePublic("lock", map[string]int{"blacklist": lockedFlag})
	p.Assume("The backup is locked too: section 1.iv names only block 24")
	p.record(typeBlacklisted, nil)
	p.Conclude(decoders.Fail, "locked", `the card is in the blacklist, so the terminal locks it and shows "非法卡" (illegal card)`)
}

func (p *tap) repairAll() {
	p.askForKeys()
	if p.read.checkPublicInformation(); p.Stopped(p.read.Inspection) {
		return
	}
	p.repair(publicBlock, "public information")
	if !isManagement(p.read.kind) {
		p.read.charged = new(true)
		if p.read.checkPurse(); p.Stopped(p.read.Inspection) {
			return
		}
		p.repair(purseBlock, "purse")
	}
	if len(p.Writes) == 0 {
		p.Conclude(decoders.Pass, "intact", "no copy needs repair")
		return
	}
	var blocks []string
	for _, write := range p.Writes {
		blocks = append(blocks, fmt.Sprintf("block %d", write.Block))
	}
	p.Conclude(decoders.Pass, "repaired", "the terminal restores "+strings.Join(blocks, " and "))
}

// repair copies the good block of a pair over a bad or stale one.
func (p *tap) repair(main int, name string) {
	node, _, finding := p.read.comparePair(main, name, decoders.Finding{})
	if finding == nil {
		return
	}
	bad, good := main+1, main
	if node == p.read.Block(main) {
		bad, good = main, main+1
	}
	p.Write(bad, fmt.Sprintf("%s, repaired from block %d", name, good), p.Block(good))
}

// rewritePublic changes fields of the public information, and then its backup.
func (p *tap) rewritePublic(purpose string, values map[string]int) {
	table, _ := tableFor(publicBlock, p.read.kind)
	data := p.Block(publicBlock)
	for key, value := range values {
		p.fault = cmp.Or(p.fault, table.Set(data.Data, key, strconv.Itoa(value)))
	}
	p.writePair(publicBlock, "public information: "+purpose, data)
}

func (p *tap) writePair(main int, purpose string, data decoders.Bytes) {
	p.Write(main, purpose, data)
	p.Write(main+1, "its backup", data)
}

// next is a counter of the public information, plus one.
func (p *tap) next(key string) int {
	count, _ := p.read.trusted(publicBlock, key).Value.Int()
	return int(uint16(count + 1))
}

// stored is a field's bytes in hex, with ?? for those that were not read.
func (p *tap) stored(block int, key string) string {
	table, _ := tableFor(block, p.read.kind)
	_, span, _ := table.Locate(key)
	span.Start += mifare.BlockSpan(block).Start
	return p.Before.Memory.Slice(span).Hex()
}

// partly reads hex in which ?? stands for an unknown byte.
func partly(parts ...string) decoders.Bytes {
	digits := strings.Join(parts, "")
	data := decoders.UnknownBytes(len(digits) / 2)
	for offset := range data.Data {
		if value, err := hex.DecodeString(digits[2*offset:][:2]); err == nil {
			data.Put(offset, value)
		}
	}
	return data
}

func (p *tap) command(purpose string, parts ...string) {
	p.Commands = append(p.Commands, dryrun.Command{Purpose: purpose, APDU: partly(parts...)})
}

func (p *tap) askForKeys() {
	const sectors = "02060708090A0B0C"
	directory, chip := "1001", "????????"
	if isManagement(p.read.kind) {
		directory = "1003"
	}
	if uid := p.Before.Identifier(); len(uid) == 4 {
		chip = inspection.Hex(uid)
	}
	p.command("select directory "+directory+" (bytes as in ISO 7816-4)", "00A4000002", directory)
	p.command("derive key A of sectors 2 and 6-12", "80FC000114", p.stored(issueBlock, "city"), chip,
		p.stored(issueBlock, "serial")[4:], p.stored(issueBlock, "authentication_code"), sectors)
}

// record keeps a record of this card at this time. A value that holds ?? stays unknown.
func (p *tap) record(transactionType byte, own map[string]string) {
	values := map[string]string{}
	if transactionType != typeBusIdentity {
		values = map[string]string{
			"city": p.stored(issueBlock, "city"), "industry": p.stored(issueBlock, "key_system") + p.stored(issueBlock, "industry"),
			"serial": p.stored(issueBlock, "serial"), "date": p.Now.Format(time.DateOnly), "time": p.Now.Format(time.TimeOnly),
		}
	}
	maps.Copy(values, own)
	cardType := byte(p.read.kind)
	if transactionType == typeBusIdentity {
		cardType = 0
	}
	known := maps.Clone(values)
	maps.DeleteFunc(known, func(_, value string) bool { return value == "" || strings.Contains(value, "?") })
	data, err := buildRecord(cardType, transactionType, known)
	if p.fault = cmp.Or(p.fault, err); err != nil {
		return
	}
	bytes := decoders.Bytes{Data: data}.Clone()
	table, specified := recordLayout(cardType, transactionType)
	for key := range values {
		if _, span, _ := table.Locate(key); known[key] == "" {
			copy(bytes.Slice(span).State, decoders.UnknownBytes(RecordSize).State)
		}
	}
	if !specified {
		bytes.State[1] = decoders.ByteUnknown
	}
	node := decodeRecord(bytes)
	for _, field := range node.Children {
		if field.Integrity == decoders.IntegrityUnknown {
			field.Integrity, field.Text = "", "not known"
		}
	}
	p.Records = append(p.Records, dryrun.Record{Label: node.Label, Fields: node.Children, Bytes: bytes})
}
