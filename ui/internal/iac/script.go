package iac

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/pflag"

	"farescope/decoders/textfile"
	"farescope/ui/internal/input"
)

// ScriptFile is a file of commands.
var ScriptFile = input.Kind{Name: "a script", Limit: 4 << 20}

// ParseScript reads a command from each line, written as for "iac send", or
// "wait" and a time. Its error names the faulty lines, one on each of its own.
func ParseScript(name string, content []byte, now time.Time) (Batch, error) {
	if !textfile.IsText(content) {
		return Batch{}, fmt.Errorf("%s is not text; write a command on each line, and save it as plain text", name)
	}
	var batch Batch
	var faults []error
	var wait time.Duration
	for number, line := range textfile.Lines(textfile.Decode(content)) {
		words, err := splitWords(line)
		switch {
		case err != nil, len(words) == 0:
		case strings.EqualFold(words[0], "wait"):
			var span time.Duration
			span, err = parseWait(words[1:])
			wait += span
		default:
			step := Step{Line: number, Wait: wait}
			step.Order, err = parseOrder(words, now)
			batch.Steps, wait = append(batch.Steps, step), 0
		}
		if err != nil {
			faults = append(faults, fmt.Errorf("%s, line %d: %w", name, number, err))
		}
	}
	if len(faults) == 0 && len(batch.Steps) == 0 {
		return batch, fmt.Errorf(`%s holds no command; write one on each line, as for "farescope iac send"`, name)
	}
	if wait > 0 {
		batch.Remarks = append(batch.Remarks, "The wait after the last command is passed over.")
	}
	return batch, firstFew(faults)
}

// firstFew keeps the faults of a file that is of another kind altogether from filling the screen.
func firstFew(faults []error) error {
	const most = 10
	if len(faults) > most {
		faults = append(faults[:most], fmt.Errorf("%d more lines are faulty; check that it is the right file", len(faults)-most))
	}
	return errors.Join(faults...)
}

func parseWait(words []string) (time.Duration, error) {
	span, err := time.ParseDuration(strings.Join(words, ""))
	if err != nil || span < 0 || span > time.Hour {
		return 0, errors.New("wait takes a time of up to an hour; give it with its unit, such as 500ms or 2s")
	}
	return span, nil
}

func parseOrder(words []string, now time.Time) (Order, error) {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	wording := NewWording(flags)
	if flags.Parse(words) != nil {
		return Order{}, errors.New(`a line takes only --data HEX, --frame HEX and --probe; give other flags to "farescope iac run"`)
	}
	return wording.Order(flags.Args(), now)
}

// splitWords cuts a line at spaces outside quotes, up to a # that starts a word.
// A quote opens only at the start of a word or value, so an apostrophe needs none.
func splitWords(line string) (words []string, err error) {
	var word []rune
	var closing rune
	inWord := false
	for _, r := range line + " " {
		closer, isQuote := map[rune]rune{'"': '"', '\'': '\'', '“': '”'}[r]
		switch {
		case closing != 0 && r == closing:
			closing = 0
		case closing != 0:
			word = append(word, r)
		case isQuote && (len(word) == 0 || word[len(word)-1] == '='):
			closing, inWord = closer, true
		case r == '#' && !inWord:
			return words, nil
		case !unicode.IsSpace(r):
			word, inWord = append(word, r), true
		case inWord:
			words, word, inWord = append(words, string(word)), nil, false
		}
	}
	if closing != 0 {
		return nil, errors.New("a quote is not closed; add its end")
	}
	return words, nil
}
