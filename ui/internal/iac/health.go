package iac

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"farescope/decoders"
	"farescope/decoders/iac500"
	"farescope/devices/controller"
	"farescope/ui/internal/render"
)

// StatusPolls is how many polls a status takes, unless the user says.
const StatusPolls = 5

// Health is a controller's status at one time. What it did not tell is empty.
type Health struct {
	Time         time.Time
	Polls        int
	RoundTrips   []time.Duration // of the polls answered, shortest first
	Damaged      int             // polls that drew only a damaged reply
	EventWaiting bool

	Firmware, FirmwareDate string
	Inputs, Outputs        []Lamp
	Stores                 []Store
	Findings               []decoders.Finding
}

// Lamp is an input or an output.
type Lamp struct {
	Name string `json:"name"`
	On   bool   `json:"on"`
}

// Store is a part of the controller's memory.
type Store struct {
	Name     string `json:"name"`
	Used     int64  `json:"used"`
	Capacity int64  `json:"capacity"`
}

// Health polls a controller and reads its status, with commands of class R alone.
// It is an error if nothing at all replied.
func (l *Link) Health(ctx context.Context, route Route, polls int) (Health, error) {
	health := Health{Time: time.Now()}
	if err := l.pollRepeatedly(ctx, route, polls, &health); err != nil {
		return health, err
	}
	if health.judgeLoss(); !health.Alive() {
		return health, nil // its status would be as unreadable
	}
	for _, part := range []struct {
		what, name string
		take       func([]*decoders.Node)
	}{{"versions", "firmware version", health.takeVersions}, {"io", "inputs and outputs", health.takeLamps}, {"memory", "memory use", health.takeStores}} {
		order, _ := NewOrder(readStatus.Message(), iac500.Values{"what": part.what}, health.Time)
		exchange := l.Send(ctx, route, order, false)
		switch verdict, why := exchange.Outcome(); {
		case verdict == decoders.Pass:
			part.take(iac500.Decode(exchange.Answer.Frame).Fields)
		case ctx.Err() != nil:
			return health, errStatusInterrupted
		default:
			why, _, _ = strings.Cut(why, "; ")
			health.note(codeUnread, decoders.Skipped, "The %s could not be read (%s)", part.name, why)
		}
	}
	return health, nil
}

var errStatusInterrupted = errors.New("the status was interrupted; it only reads, so take it again when you like")

func (l *Link) pollRepeatedly(ctx context.Context, route Route, polls int, health *Health) error {
	route.Retries = 0 // a resend would hide the loss
	order, _ := NewOrder(poll.Message(), nil, health.Time)
	var telling *controller.NoReplyError // the time-out that says most about the cause
	for ; health.Polls < polls; health.Polls++ {
		exchange := l.Send(ctx, route, order, false)
		switch silence, silent := errors.AsType[*controller.NoReplyError](exchange.Err); {
		case exchange.Err == nil:
			health.count(exchange.Answer)
		case ctx.Err() != nil:
			return errStatusInterrupted
		case !silent:
			return exchange.Err
		case telling == nil || silence.Heard.IsValid():
			telling = silence
		}
	}
	if !health.Alive() && health.Damaged == 0 {
		return fmt.Errorf("no reply from %s to %s in %s each; %s", route, render.Count(polls, "poll"), route.Timeout, telling.Advice())
	}
	return nil
}

func (h *Health) note(code string, severity decoders.Severity, format string, args ...any) {
	finding := decoders.Finding{Code: code, Severity: severity, Message: fmt.Sprintf(format, args...)}
	if !slices.Contains(h.Findings, finding) {
		h.Findings = append(h.Findings, finding)
	}
}

func (h *Health) count(answer controller.Datagram) {
	if !answer.Frame.Intact() {
		h.Damaged++
		return
	}
	if answer.Frame.Failed() {
		h.note(codeControllerError, decoders.Error, "A poll drew %s", iac500.Decode(answer.Frame).Headline)
	}
	h.RoundTrips, h.EventWaiting = append(h.RoundTrips, answer.RoundTrip), h.EventWaiting || answer.Frame.Function().Unasked()
	slices.Sort(h.RoundTrips)
}

func (h *Health) judgeLoss() {
	switch {
	case !h.Alive():
		h.note(codeLoss, decoders.Error, "Every reply was damaged; the controller may have encryption keys (34), which farescope does not support")
	case h.Damaged > 0:
		h.note(codeLoss, decoders.Warning, "%d of %d polls were lost, %d of them to a damaged reply; check the cable and the switch", h.Lost(), h.Polls, h.Damaged)
	case h.Lost() > 0:
		h.note(codeLoss, decoders.Warning, "%d of %d polls drew no reply in time; check the network, or allow a longer timeout", h.Lost(), h.Polls)
	}
}

func (h *Health) takeVersions(fields []*decoders.Node) {
	text := func(key string) string { return strings.Trim(decoders.Find(fields, key).Value.String(), "\x00 ") }
	h.Firmware, h.FirmwareDate = text("firmware"), text("firmware_date")
}

func (h *Health) takeLamps(fields []*decoders.Node) {
	message, _ := iac500.Lookup("io")
	allOn, _ := message.Encode(iac500.Values{"inputs": "all", "outputs": "all"})
	lamps := func(key string) (lamps []Lamp) {
		names := func(fields []*decoders.Node) []string {
			return strings.Split(decoders.Find(fields, key).Value.String(), ",")
		}
		for _, name := range names(iac500.Decode(allOn).Fields) {
			lamps = append(lamps, Lamp{Name: name, On: slices.Contains(names(fields), name)})
		}
		return lamps
	}
	h.Inputs, h.Outputs = lamps("inputs"), lamps("outputs")
}

func (h *Health) takeStores(fields []*decoders.Node) {
	for pair := range slices.Chunk(decoders.Find(fields, "data").Children[:10], 2) {
		used, _ := pair[0].Value.Int()
		capacity, _ := pair[1].Value.Int()
		h.Stores = append(h.Stores, Store{Name: pair[0].Key, Used: used, Capacity: capacity})
		if capacity > 0 && used*10 >= capacity*9 {
			h.note(codeMemory, decoders.Warning, "The store of %s is %d%% full, with %d of %d", strings.ToLower(pair[0].Label), 100*used/capacity, used, capacity)
		}
	}
}

// Alive reports whether a poll drew a sound reply.
func (h Health) Alive() bool { return len(h.RoundTrips) > 0 }

// Lost counts the polls that did not.
func (h Health) Lost() int { return h.Polls - len(h.RoundTrips) }

// RoundTrip is the median, or zero if no poll was answered.
func (h Health) RoundTrip() time.Duration {
	if !h.Alive() {
		return 0
	}
	return h.RoundTrips[len(h.RoundTrips)/2]
}

// Outcome concludes the status.
func (h Health) Outcome(route Route) (decoders.Verdict, string) {
	verdict, headline := decoders.VerdictOf(h.Findings), fmt.Sprintf("%s is alive", route)
	if !h.Alive() {
		headline = fmt.Sprintf("%s cannot be understood", route)
	}
	if h.EventWaiting {
		headline += ", with an event waiting"
	}
	for _, finding := range h.Findings {
		if render.SeverityMark(finding.Severity) == render.FindingsMark(h.Findings) {
			return verdict, headline + ". " + finding.Message
		}
	}
	return verdict, headline
}

// Glyph is the lamp, lit or dark.
func (l Lamp) Glyph() render.Line {
	if l.On {
		return render.Text(render.Good, "●")
	}
	return render.Text(render.Dim, "○")
}
