package trial

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"farescope/decoders/dryrun"
	"farescope/decoders/internal/inspection"
)

// Parameter is a key of a step, with the values that it takes.
type Parameter struct {
	dryrun.Parameter
	wanted string
	// plain gives a value in the form that the step reads, or is false.
	plain func(text string) (string, bool)
}

func parameter(key, example, about, wanted string, plain func(string) (string, bool)) Parameter {
	return Parameter{dryrun.Parameter{Key: key, Example: example, About: about}, wanted, plain}
}

// Needed makes the parameter one that must be given.
func (p Parameter) Needed() Parameter {
	p.Required = true
	return p
}

// Number takes a whole number within a range.
func Number(key, example, about string, least, most int) Parameter {
	return parameter(key, example, about, fmt.Sprintf("a whole number from %d to %d", least, most), func(text string) (string, bool) {
		number, err := strconv.Atoi(text)
		return strconv.Itoa(number), err == nil && number >= least && number <= most
	})
}

// Money takes an amount, which the step reads as a number of hundredths.
func Money(key, example, about string) Parameter {
	return parameter(key, example, about, "an amount from 0 to 655.35", func(text string) (string, bool) {
		hundredths, valid := inspection.ParseMoney(text)
		return strconv.FormatInt(hundredths, 10), valid
	})
}

// Digits takes hex digits, and fills them with leading zeros.
func Digits(key, example, about string, count int) Parameter {
	return parameter(key, example, about, fmt.Sprintf("at most %d digits", count), func(text string) (string, bool) {
		digits := strings.ToUpper(text)
		return strings.Repeat("0", max(0, count-len(digits))) + digits, len(digits) <= count && strings.Trim(digits, "0123456789ABCDEF") == ""
	})
}

// Choice takes one of some words.
func Choice(key, about string, words ...string) Parameter {
	return parameter(key, strings.Join(words, "|"), about, "one of "+strings.Join(words, ", "), func(text string) (string, bool) {
		return strings.ToLower(text), slices.Contains(words, strings.ToLower(text))
	})
}

// Date takes a day.
func Date(key, example, about string) Parameter {
	return parameter(key, example, about, "a date such as "+example, func(text string) (string, bool) {
		day, err := time.Parse("2006-1-2", text)
		return day.Format(time.DateOnly), err == nil
	})
}

// Word takes anything.
func Word(key, example, about string) Parameter {
	return parameter(key, example, about, "a value", func(text string) (string, bool) { return text, true })
}

// step is a procedure with its values.
type step[T any] struct {
	Procedure[T]
	text   string
	values map[string]string
}

// parse checks a whole script before any of it is run.
func parse[T any](script string, procedures []Procedure[T]) ([]step[T], error) {
	var names []string
	for _, procedure := range procedures {
		names = append(names, procedure.Name)
	}
	choices := "one of " + strings.Join(names, ", ")
	var steps []step[T]
	for word := range strings.FieldsSeq(strings.ReplaceAll(script, ";", " ")) {
		word = strings.TrimSuffix(word, ",")
		key, value, isPair := strings.Cut(word, "=")
		switch index := slices.Index(names, strings.ToLower(word)); {
		case word == "":
		case index >= 0:
			steps = append(steps, step[T]{procedures[index], names[index], map[string]string{}})
		case !isPair:
			return nil, fmt.Errorf("%q is not a step for this card; give %s, with each parameter as key=value", word, choices)
		case len(steps) == 0:
			return nil, fmt.Errorf("%q stands before any step; start with %s", word, choices)
		default:
			if err := steps[len(steps)-1].take(strings.ReplaceAll(strings.ToLower(key), "-", "_"), value); err != nil {
				return nil, err
			}
		}
	}
	if len(steps) == 0 {
		return nil, errors.New("there is no step to try; give " + choices)
	}
	for _, s := range steps {
		for _, p := range s.Parameters {
			if _, given := s.values[p.Key]; p.Required && !given {
				return nil, fmt.Errorf("the step %s lacks %s; add %s=%s", s.Name, p.Key, p.Key, p.Example)
			}
		}
	}
	return steps, nil
}

func (s *step[T]) take(key, text string) error {
	var keys []string
	for _, p := range s.Parameters {
		if keys = append(keys, p.Key); p.Key != key {
			continue
		}
		value, valid := p.plain(text)
		if _, repeated := s.values[key]; repeated {
			return fmt.Errorf("the step %s has %s twice; keep one", s.Name, key)
		}
		if !valid || text == "" {
			return fmt.Errorf("%s=%s will not do in the step %s; give %s", key, text, s.Name, p.wanted)
		}
		s.values[key], s.text = value, s.text+" "+key+"="+text
		return nil
	}
	if len(keys) == 0 {
		return fmt.Errorf("the step %s takes no parameter; leave %s out", s.Name, key)
	}
	return fmt.Errorf("the step %s has no parameter %q; give one of %s", s.Name, key, strings.Join(keys, ", "))
}
