package rio

import (
	"bytes"

	"farescope/decoders/riocard"
	"farescope/ui/internal/render"
)

// AppendJSONValue appends a field's value, or null for nil. A depot has too many
// for encoding/json.
func AppendJSONValue(text []byte, kind riocard.Kind, value []byte) []byte {
	switch {
	case value == nil:
		return append(text, "null"...)
	case kind == riocard.KindNumber || kind == riocard.KindMoney:
		return append(text, value...)
	default:
		return AppendJSONString(text, value)
	}
}

// AppendJSONString appends a string in quotes, leaving any that needs escapes to render.
func AppendJSONString(text, value []byte) []byte {
	for _, b := range value {
		if b < ' ' || b > '~' || b == '"' || b == '\\' {
			escaped := bytes.NewBuffer(text)
			_ = render.JSONLine(escaped, string(value)) // a buffer takes any string
			return escaped.Bytes()[:escaped.Len()-1]
		}
	}
	return append(append(append(text, '"'), value...), '"')
}
