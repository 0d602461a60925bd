package zibo

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"farescope/decoders"
	"farescope/decoders/internal/hextext"
	"farescope/decoders/textfile"
)

// Record is one record of a file.
type Record struct {
	Data   []byte // RecordSize bytes, unless it is damaged
	Offset int64  // in a binary file, or in the bytes that a text spells
	Line   int    // in a text, from 1; zero in a binary file

	findings []decoders.Finding // those that rest on other records too
}

// Decode reads the record. The node's key names its layout, its text is the record
// in a few words, and its children are the fields, each with its findings.
func (r Record) Decode() *decoders.Node {
	node := decodeRecord(decoders.Bytes{Data: r.Data})
	judgeRecord(node, r.Data)
	for _, finding := range r.findings {
		flagField(node, finding)
	}
	return node
}

func flagField(record *decoders.Node, finding decoders.Finding) {
	if field := decoders.Find(record.Children, finding.Field); field != nil {
		record = field
	}
	record.Flag(finding)
}

// RecognisesRecords reports whether a file, of which the start is enough, holds
// a terminal's records. Records have no header, so most of them must make sense:
// a listed transaction by a listed card at a possible time. No card dump does.
func RecognisesRecords(head []byte) bool {
	const enough = 64 << 10
	records, _ := splitRecords(head[:min(len(head), enough)])
	sound, other := 0, 0
	for _, record := range records {
		switch {
		case isErased(record.Data), len(record.Data) != RecordSize:
		case makesSense(record.Data):
			sound++
		default:
			other++
		}
	}
	return sound > 0 && sound >= other
}

func makesSense(record []byte) bool {
	_, specified := recordLayout(record[0], record[1])
	_, listedCard := nameOf(kinds, int64(record[0]))
	if record[1] == typeBusIdentity {
		return record[0] == 0 && isErased(record[7:])
	}
	if !listedCard {
		return false
	}
	fields := decodeRecord(decoders.Bytes{Data: record}).Children
	day := decoders.Find(fields, "date").Value.String()
	dated := day > "1900" && day < "2100" && decoders.Find(fields, "time").Value.Known()
	return dated && (specified || decoders.Find(fields, "serial").Value.Known())
}

// InspectRecords reads a file of records, binary or as hex text, and reports
// their totals and faults. Its error continues a sentence that starts with the
// file's name.
func InspectRecords(data []byte) ([]Record, decoders.Report, error) {
	records, err := splitRecords(data)
	if err != nil {
		return nil, decoders.Report{}, err
	}
	if !slices.ContainsFunc(records, func(r Record) bool { return len(r.Data) == RecordSize && makesSense(r.Data) }) {
		return nil, decoders.Report{}, errors.New("holds no Zibo terminal record; give a file of 32-byte records, binary or in hex, that starts at a record's first byte")
	}
	return records, auditRecords(records), nil
}

// splitRecords gives what it could read along with its error.
func splitRecords(data []byte) ([]Record, error) {
	if !isRecordText(data) {
		return chunkRecords([]Record{{Data: data}}), nil
	}
	lines, err := hexLines(textfile.Decode(data))
	whole := 0
	for _, line := range lines {
		if len(line.Data) == RecordSize {
			whole++
		}
	}
	// With a record on each line, a damaged line must not shift those after it.
	if 2*whole >= len(lines) {
		return lines, err
	}
	return chunkRecords(lines), err
}

// isRecordText is false for erased memory, whose FF bytes would pass for letters.
func isRecordText(data []byte) bool { return textfile.IsText(data) && !isErased(data) }

func hexLines(text string) ([]Record, error) {
	var lines []Record
	var offset int64
	var failure error
	for number, line := range textfile.Lines(text) {
		data, err := hextext.Known(line)
		if err != nil && failure == nil {
			failure = fmt.Errorf("has %w on line %d; correct the line, or start it with #", err, number)
		}
		if err == nil && len(data) > 0 {
			lines = append(lines, Record{Data: data, Offset: offset, Line: number})
			offset += int64(len(data))
		}
	}
	return lines, failure
}

// chunkRecords joins pieces of any length, and cuts them into records.
func chunkRecords(pieces []Record) []Record {
	var records []Record
	for _, piece := range pieces {
		rest := piece.Data
		if last := len(records) - 1; last >= 0 {
			lacking := min(len(rest), RecordSize-len(records[last].Data))
			records[last].Data, rest = append(records[last].Data, rest[:lacking]...), rest[lacking:]
		}
		for data := range slices.Chunk(rest, RecordSize) {
			records = append(records, Record{Data: data, Offset: int64(len(records)) * RecordSize, Line: piece.Line})
		}
	}
	return records
}

// judgeRecord flags what is wrong with a record taken alone.
func judgeRecord(record *decoders.Node, data []byte) {
	if len(data) != RecordSize {
		record.Flag(decoders.Finding{
			Code: codeRecordLength, Severity: decoders.Error, Found: fmt.Sprint(len(data)), Expected: fmt.Sprint(RecordSize),
			Message: fmt.Sprintf("Its length is %d, not %d bytes", len(data), RecordSize),
			Advice:  "It is left out of the totals. Collect or copy the file again.",
		})
	}
	for _, field := range record.Children {
		for i := range field.Findings {
			field.Findings[i].Severity = decoders.Error
		}
		switch value := field.Value.String(); {
		case len(data) != RecordSize:
			field.Findings = nil // its fields may not be where they belong
		case strings.HasPrefix(field.Key, "zero_") && strings.Trim(value, "0") != "":
			start, end := field.Span.ByteRange()
			field.Flag(decoders.Finding{
				Code: codeRecordField, Severity: decoders.Warning, Found: value, Expected: strings.Repeat("0", len(value)),
				Message: fmt.Sprintf("Bytes %d-%d hold %s, where this kind of record has zeros", start, end-1, value),
			})
		case field.Key == "date" && field.Value.Known() && !strings.HasPrefix(value, "20"):
			field.Flag(decoders.Finding{
				Code: codeRecordClock, Severity: decoders.Warning, Found: value, Message: "Its date, " + value + ", is not in this century",
				Advice: "Static can reset a terminal's clock to 1900. Set its date.",
			})
		case field.Key == "transaction_type" && record.Inferred:
			field.Flag(decoders.Finding{
				Code: codeRecordType, Severity: decoders.Info, Found: fmt.Sprintf("%02X", data[1]),
				Message: fmt.Sprintf("Transaction type %02X is not in the specification, so this is read as a %s", data[1], strings.ToLower(record.Label)),
			})
		}
	}
}
