package iac500

import "slices"

// The functions that the protocol's rules name.
const (
	fnPoll          Function = 0x01
	fnReadStatus    Function = 0x13
	fnHandKeyVerify Function = 0x3D
	fnNitgen        Function = 0x4D
	fnVirdi         Function = 0x4F

	fnAlarm          Function = 0x80
	fnAccepted       Function = 0x81
	fnAlive          Function = 0x82
	fnEvent          Function = 0x83
	fnBadData        Function = 0x85
	fnCardPresented  Function = 0x86
	fnBarcode        Function = 0x89
	fnHandKeyID      Function = 0x8A
	fnHandKeyResult  Function = 0x8B
	fnInputsOutputs  Function = 0x8C
	fnError          Function = 0x8D
	fnVersions       Function = 0x8F
	fnHandKeyTimeout Function = 0x90
	fnNitgenResult   Function = 0x92
	fnVirdiResult    Function = 0x93
	fnKeypadPIN      Function = 0x94
	fnFire           Function = 0x96
	fnMemory         Function = 0x98
)

// Match is how a frame from the controller relates to a command in flight.
type Match uint8

// The matches.
const (
	Unrelated   Match = iota // an event, or the answer to something else
	Provisional              // the answer, unless a better one comes in time
	Answer
)

// Match judges a frame that came from the controller after the command f. A
// damaged frame is at best provisional.
func (f Frame) Match(reply Frame) Match {
	function := reply.Function()
	switch {
	case reply.IsCommand(), function.Unasked() && (f.Function() != fnPoll || !function.answersPoll()):
		return Unrelated
	case !reply.Intact():
		return Provisional
	case function == fnBadData, function == fnError && reply.Failed():
		return Answer
	case f.Function() == fnHandKeyVerify && function == fnAccepted:
		return Provisional // the score follows
	case function != fnError && f.expects(reply):
		return Answer
	default:
		return Unrelated
	}
}

func (f Frame) expects(reply Frame) bool {
	message, function, asked, got := f.Function().Message(), reply.Function(), f.Data(), reply.Data()
	if !message.Known() || !f.Intact() || !message.knowsSubFunction(asked) {
		return true
	}
	switch f.Function() {
	case fnPoll:
		return function.answersPoll() || (function == fnAlive && got[0] == asked[0])
	case fnReadStatus:
		return function == map[byte]Function{statusIO: fnInputsOutputs, statusVersions: fnVersions, statusMemory: fnMemory}[asked[0]]
	case fnHandKeyVerify:
		return function == fnHandKeyResult || function == fnHandKeyTimeout
	case fnNitgen:
		return function == fnNitgenResult && slices.Equal(got[:2], asked[:2])
	case fnVirdi:
		return function == fnVirdiResult && got[0] == asked[0]
	default:
		return function == fnAccepted
	}
}

// answersPoll reports whether a pending event of this kind takes the place of 82.
func (f Function) answersPoll() bool {
	return slices.Contains([]Function{fnAlarm, fnEvent, fnCardPresented, fnBarcode, fnKeypadPIN}, f)
}

// Unasked reports whether a controller sends this response of its own accord.
func (f Function) Unasked() bool { return f.answersPoll() || f == fnHandKeyID || f == fnFire }

// Failed reports whether the frame is a controller's report of an error.
func (f Frame) Failed() bool {
	const ec32Normal, nitgenSucceeded = 0x39, 0x01
	switch data := f.Data(); f.Function() {
	case fnBadData, fnHandKeyTimeout:
		return true
	case fnError:
		return len(data) == 0 || data[0] != ec32Normal
	case fnNitgenResult:
		return len(data) > 2 && data[2] != nitgenSucceeded
	default:
		return false
	}
}
