package command

import (
	"bufio"
	"bytes"
	"io"

	"farescope/decoders"
	"farescope/ui/internal/card"
	"farescope/ui/internal/render"
)

type recordJSON struct {
	Record int                `json:"record"`
	Offset int64              `json:"offset"`
	Line   int                `json:"line,omitempty"`
	Kind   string             `json:"kind"`
	Hex    string             `json:"hex"`
	Values render.SummaryJSON `json:"values"`
}

// writeRecordsJSON prints the report with the key "records" added. They are
// encoded one at a time, a line each, since all at once would fill the memory.
func writeRecordsJSON(w io.Writer, records *card.Records, indexes []int) error {
	var part bytes.Buffer
	if err := render.JSON(&part, render.NewReportJSON(records.Report())); err != nil {
		return err
	}
	out := bufio.NewWriter(w) // it keeps its first error for Flush
	_, _ = out.Write(bytes.TrimSuffix(part.Bytes(), []byte("\n}\n")))
	_, _ = out.WriteString(",\n  \"records\": [")
	separator := "\n    "
	for _, index := range indexes {
		record := records.All[index]
		node, hex := record.Decode(), decoders.Bytes{Data: record.Data}.Hex()
		part.Reset()
		part.WriteString(separator)
		if err := render.JSONLine(&part, recordJSON{index + 1, record.Offset, record.Line, node.Key, hex, node.Children}); err != nil {
			return err
		}
		if _, err := out.Write(bytes.TrimSuffix(part.Bytes(), []byte("\n"))); err != nil {
			return err
		}
		separator = ",\n    "
	}
	_, _ = out.WriteString("\n  ]\n}\n")
	return out.Flush()
}
