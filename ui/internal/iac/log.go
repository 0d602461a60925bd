package iac

import (
	"sync"

	"farescope/devices/controller"
)

// LogLimit is how many datagrams are kept for showing.
const LogLimit = 10_000

// Log keeps the latest datagrams. It is safe for use from any goroutine.
type Log struct {
	mutex   sync.Mutex
	kept    []controller.Datagram
	dropped int
}

// Add keeps a datagram, dropping the oldest beyond the limit.
func (l *Log) Add(datagram controller.Datagram) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.kept = append(l.kept, datagram)
	excess := max(0, len(l.kept)-LogLimit)
	l.kept, l.dropped = l.kept[excess:], l.dropped+excess
}

// Snapshot gives what is kept, which later additions leave as it is, and how
// many came before it.
func (l *Log) Snapshot() (kept []controller.Datagram, dropped int) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.kept[:len(l.kept):len(l.kept)], l.dropped
}
