package riocard

import (
	"strconv"
	"time"
)

// Raw is a field as written. It shares the record's bytes.
func (r *Record) Raw(f *Field) []byte { return r.Text[f.Offset:f.end()] }

// Number reads a field of digits: a code, a count, centavos, a day or a second.
// It is false for a nil or unreadable field, and beyond 18 significant digits.
func (r *Record) Number(f *Field) (int64, bool) {
	if f == nil || f.Kind >= KindText {
		return 0, false
	}
	if end := f.end(); end <= r.digits && end >= wordSize && f.Width <= wordSize {
		return joinDigits(wordBefore(r.Text, end) & digitsMask(f.Width)), true
	}
	return parse(r.Raw(f))
}

// AppendValue appends a field's value for programs: an integer (money is in
// centavos), an identifier with its leading zeros, 2016-01-04, 08:15:00, or
// text. It is false, and appends nothing, if the field has no value.
func (r *Record) AppendValue(text []byte, f *Field) ([]byte, bool) {
	raw := r.Raw(f)
	if f.end() <= r.digits && f.Kind < KindDate {
		if f.Kind != KindIdentifier {
			raw = significant(raw)
		}
		return append(text, raw...), true
	}
	switch f.Kind {
	case KindUnknown:
		return text, false
	case KindText:
		if strayAt(raw) >= 0 {
			return text, false
		}
		return append(text, raw...), true
	case KindIdentifier:
		digits, ok := unpadded(raw)
		if !ok {
			return text, false
		}
		for range len(raw) - len(digits) {
			text = append(text, '0')
		}
		return append(text, digits...), true
	}
	value, ok := r.Number(f)
	switch {
	case !ok, f.Kind == KindDate && value == 0, f.Kind == KindTime && value > lastSecond:
		return text, false
	case f.Kind == KindDate:
		return appendDate(text, value), true
	case f.Kind == KindTime:
		return appendTime(text, value), true
	default:
		return strconv.AppendInt(text, value, 10), true
	}
}

// AppendMeaning appends what a field means, for people. Of the record's own
// bytes it copies only digits, so the result is safe to print. Within a layout
// it depends only on the field and the one after it.
func (r *Record) AppendMeaning(text []byte, f *Field) []byte {
	if f.Kind >= KindText {
		return r.appendTextMeaning(text, f)
	}
	digits, ok := unpadded(r.Raw(f))
	switch {
	case !ok:
		return append(text, "unreadable"...)
	case f.describe != nil:
		return f.describe(text, r, f)
	case f.Kind == KindIdentifier, f.Kind == KindNumber && f.names == nil:
		text = append(text, significant(digits)...)
		if f.remark != "" {
			text = append(append(text, ", "...), f.remark...)
		}
		return text
	}
	switch value := valueOf(digits); {
	case f.Kind == KindNumber:
		return appendNamed(text, value, f.names.of(value))
	case f.Kind == KindMoney:
		return AppendMoney(text, value)
	case f.Kind == KindDate && value == 0:
		return append(text, "not set"...)
	case f.Kind == KindDate:
		return appendDate(text, value)
	case value > lastSecond:
		return append(text, "not a time of day"...)
	default:
		return appendTime(text, value)
	}
}

func (r *Record) appendTextMeaning(text []byte, f *Field) []byte {
	if f.names == nil {
		return append(text, f.remark...)
	}
	if name := f.letterName(r.Raw(f)); name != "" {
		return append(text, name...)
	}
	return append(text, "unreadable"...)
}

func (f *Field) letterName(raw []byte) string {
	if len(raw) != 1 {
		return ""
	}
	return f.names.of(int64(raw[0]))
}

func appendNamed(text []byte, code int64, name string) []byte {
	text = strconv.AppendInt(text, code, 10)
	if name == "" {
		return append(text, ", not listed"...)
	}
	return append(append(text, ' '), name...)
}

func describeType(text []byte, r *Record, _ *Field) []byte { return append(text, r.Name()...) }

// describeApplication reads the issuer too, which always follows: the same code
// means different things for different issuers.
func describeApplication(text []byte, r *Record, f *Field) []byte {
	const issuerWidth = 3
	code, _ := r.Number(f)
	if f.end()+issuerWidth <= len(r.Text) {
		if issuer, ok := parse(r.Text[f.end() : f.end()+issuerWidth]); ok {
			return appendNamed(text, code, applicationName(issuer, code))
		}
	}
	return strconv.AppendInt(text, code, 10)
}

// describePacket takes type 34's packet as a zero, a date, a time and a bus.
func describePacket(text []byte, r *Record, f *Field) []byte {
	raw := r.Raw(f)
	day, second := valueOf(raw[1:6]), valueOf(raw[6:11])
	if !allDigits(raw) || raw[0] != '0' || day == 0 || second > lastSecond {
		return append(text, "not a date, a time and a bus"...)
	}
	text = appendTime(append(appendDate(text, day), ' '), second)
	return append(append(text, ", bus "...), significant(raw[11:])...)
}

// AppendMoney appends an amount that is not negative as Brazil writes it: R$ 3,80.
func AppendMoney(text []byte, centavos int64) []byte {
	text = strconv.AppendInt(append(text, "R$ "...), centavos/100, 10)
	return appendPair(append(text, ','), int(centavos%100))
}

// DayZero is 2002-12-31 (Anexo 4, 3.1), in days since 1970.
const DayZero = 12052

func appendDate(text []byte, day int64) []byte {
	year, month, dayOfMonth := time.Unix((DayZero+day)*(lastSecond+1), 0).UTC().Date()
	text = appendPair(appendPair(text, year/100), year%100)
	return appendPair(append(appendPair(append(text, '-'), int(month)), '-'), dayOfMonth)
}

func appendTime(text []byte, second int64) []byte {
	s := int(second)
	return appendPair(append(appendPair(append(appendPair(text, s/3600), ':'), s/60%60), ':'), s%60)
}

func appendPair(text []byte, value int) []byte {
	return append(text, byte('0'+value/10), byte('0'+value%10))
}

func parse(raw []byte) (int64, bool) {
	const safeDigits = 18
	digits, ok := unpadded(raw)
	if !ok || (len(digits) > safeDigits && len(significant(digits)) > safeDigits) {
		return 0, false
	}
	return valueOf(digits), true
}

// unpadded gives the digits of a number that may be padded with spaces. Zeros
// on the left with spaces on the right are not padding but lost digits, unless
// the number is as short as the tables print a type.
func unpadded(raw []byte) (digits []byte, ok bool) {
	start, end := 0, len(raw)
	for start < end && raw[start] == ' ' {
		start++
	}
	for start == 0 && end > 1 && raw[end-1] == ' ' {
		end--
	}
	digits = raw[start:end]
	lostDigits := end < len(raw) && end > len("02") && raw[0] == '0'
	return digits, len(digits) > 0 && !lostDigits && allDigits(digits)
}

func valueOf(digits []byte) int64 {
	var value int64
	for _, digit := range digits {
		value = value*10 + int64(digit-'0')
	}
	return value
}

func significant(digits []byte) []byte {
	for len(digits) > 1 && digits[0] == '0' {
		digits = digits[1:]
	}
	return digits
}
