package capture

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/decoders/textfile"
	"farescope/ui/internal/render"
)

var (
	// stamp is a date and time at the start of a line. Its digits would read as hex.
	stamp = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^\[?(\d{1,4}[-/.]\d\d[-/.]\d{1,4}[T ,]+)?\d\d?:\d\d:\d\d([.,]\d+)?(Z|[-+]\d\d:?\d\d)?\]?[\s,;]+`)
	})
	marker    = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i)\b[TR]X\b`) })
	startMark = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i)5A[\s:,-]*(0x)?A5`) })
	// styling is a terminal's control sequence, or the start of one where a file's head is cut.
	styling = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\x1B(\[[0-?]*[ -/]*([@-~]|$)|\(B|$)`) })
)

// logText gives a log's text without the colours of the terminal that it was saved from.
func logText(data []byte) (text string, isText bool) {
	if text = textfile.Decode(data); strings.Contains(text, "\x1B") {
		text = styling().ReplaceAllString(text, "")
	}
	return text, textfile.IsText([]byte(text))
}

// readLog reads a frame from each line, after any time and label. A frame may
// also run over several lines, and a line may hold several.
func readLog(text string) (Content, error) {
	var content Content
	var firstFault error
	var number, prose int
	var offset int64
	for line := range strings.Lines(text) {
		number++
		for _, piece := range pieces(line) {
			data, err := hexIn(piece)
			switch {
			case err == nil:
				content.add(Frame{Bytes: data, Line: number, Offset: offset}, piece)
			case startMark().MatchString(piece) || (len(content.Frames) > 0 && isMostlyHex(piece)):
				content.remark(decoders.Warning, number, "The line looks like a frame, but %v", err)
			default:
				prose++
			}
			if err != nil && firstFault == nil {
				firstFault = fmt.Errorf("holds no frame in hex: on line %d, %w", number, err)
			}
		}
		offset += int64(len(line))
	}
	if content.Frames = splitJoined(content.Frames); len(content.Frames) == 0 {
		if firstFault == nil {
			firstFault = errors.New("holds no bytes; give a frame in hex, or a log or capture of frames")
		}
		return content, firstFault
	}
	if prose > 0 {
		content.remark(decoders.Info, 0, "Passed over: %s of other text", render.Count(prose, "line"))
	}
	return content, nil
}

// pieces cuts a line before each TX or RX, without its time, comment and what
// stands before the first of them.
func pieces(line string) []string {
	line, _, _ = strings.Cut(line, "#")
	line = stamp().ReplaceAllString(strings.TrimSpace(strings.TrimPrefix(line, "\uFEFF")), "")
	var cut []string
	for _, at := range slices.Backward(marker().FindAllStringIndex(line, -1)) {
		cut, line = append(cut, line[at[0]:]), line[:at[0]]
	}
	if line != "" && (len(cut) == 0 || startMark().MatchString(line)) {
		cut = append(cut, line)
	}
	slices.Reverse(cut)
	return cut
}

// hexIn reads a piece as hex, or else from the word where a frame begins.
func hexIn(piece string) ([]byte, error) {
	const longestLabel = 8 // words
	data, err := iac500.ParseHex(piece)
	if err == nil {
		return data, nil
	}
	words := strings.FieldsFunc(piece, func(r rune) bool { return strings.ContainsRune(" \t<>[]{}=;\"", r) })
	for skip := range min(len(words), longestLabel+1) {
		if rest, err := iac500.ParseHex(strings.Join(words[skip:], " ")); err == nil && beginsFrame(rest) && !isMostlyHex(strings.Join(words[:skip], " ")) {
			return rest, nil
		}
	}
	return nil, err
}

// isMostlyHex tells mistyped bytes from words: three or more are a byte each.
func isMostlyHex(text string) bool {
	words := strings.Fields(text)
	pairs := slices.DeleteFunc(slices.Clone(words), func(word string) bool {
		return len(word) != 2 || strings.Trim(word, "0123456789ABCDEFabcdef") != ""
	})
	return len(pairs) >= 3 && 2*len(pairs) > len(words)
}

// add starts a frame, or carries on one that the line before left unfinished.
func (c *Content) add(frame Frame, piece string) {
	label := strings.ToUpper(marker().FindString(piece))
	frame.Sent = label == "TX"
	if len(c.Frames) > 0 && label == "" {
		if last := &c.Frames[len(c.Frames)-1]; continues(last.Bytes, frame.Bytes) {
			last.Bytes = append(last.Bytes, frame.Bytes...)
			return
		}
	}
	c.Frames = append(c.Frames, frame)
}

func continues(frame, more iac500.Frame) bool {
	const stop, headerSize = "\x5F\xF5", 4
	ended := bytes.HasSuffix(frame, []byte(stop+"\x00\x00"))
	switch {
	case len(frame) <= headerSize:
		return !more.IsCommand() || len(frame) == 0
	case ended && frame.Intact(), beginsFrame(more):
		return false
	case ended || bytes.HasSuffix(frame, []byte(stop)):
		return slices.Concat(frame, more).Intact()
	default:
		return true
	}
}

// splitJoined takes apart the frames that stand end to end, and sets their directions.
func splitJoined(joined []Frame) (frames []Frame) {
	for _, frame := range joined {
		for rest := frame.Bytes; len(rest) > 0; frame.Sent, frame.Offset = false, frame.Offset+1 {
			end := firstFrameEnd(rest)
			frame.Bytes, rest = rest[:end], rest[end:]
			// A log kept at the controller's side has TX and RX the other way round.
			if function := frame.Bytes.Function(); function.Message().Known() {
				frame.Sent = !function.Message().IsResponse()
			}
			frame.Sent = frame.Sent || frame.Bytes.IsCommand()
			frames = append(frames, frame)
		}
	}
	return frames
}

// firstFrameEnd is the first stop that another frame follows, unless the bytes
// are one intact frame, whose data may hold anything.
func firstFrameEnd(data iac500.Frame) int {
	const longestFrame = 1472
	if len(data) <= longestFrame && data.Intact() {
		return len(data)
	}
	for end := 2; end < len(data); end++ {
		if stopped := bytes.TrimSuffix(data[:end], []byte{0, 0}); bytes.HasSuffix(stopped, []byte{0x5F, 0xF5}) && beginsFrame(data[end:]) {
			return end
		}
	}
	return len(data)
}
