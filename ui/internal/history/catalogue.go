package history

import (
	"fmt"
	"os"
	"slices"
	"sync"
	"time"

	"farescope/sessions"
	"farescope/ui/internal/input"
)

// Catalogue lists a folder's sessions, and reads again only those that have
// changed. It is safe for use from any goroutine.
type Catalogue struct {
	Folder string

	mutex sync.Mutex
	known map[fileState]Overview
}

type fileState struct {
	path           string
	size, modified int64
}

// List gives the sessions, the latest first.
func (c *Catalogue) List() ([]Overview, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	paths, err := sessions.Files(c.Folder)
	if err != nil {
		return nil, fmt.Errorf("the sessions cannot be listed, because %w", input.Explain(c.Folder, err))
	}
	var overviews []Overview
	known := map[fileState]Overview{}
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil || info.Size() == 0 {
			continue // just deleted, or just being begun
		}
		state := fileState{path, info.Size(), info.ModTime().UnixNano()}
		overview, found := c.known[state]
		if !found || overview.Err != nil {
			overview = look(path, info.ModTime())
		}
		overviews, known[state] = append(overviews, overview), overview
	}
	c.known = known
	slices.SortStableFunc(overviews, func(a, b Overview) int { return b.Began.Compare(a.Began) })
	return overviews, nil
}

func look(path string, modified time.Time) Overview {
	journal, err := Open(path, nil)
	if err != nil {
		return Overview{Path: path, Err: err, Began: modified, Ended: modified}
	}
	return journal.Overview
}
