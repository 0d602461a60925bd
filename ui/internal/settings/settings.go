// Package settings gathers the settings from flags, FARESCOPE_* variables, the
// YAML file and the defaults, in that order.
package settings

import (
	"path/filepath"
	"time"
)

// Settings is every setting. A field's tag is its name in the file.
type Settings struct {
	Display  Display  `setting:"display"`
	Card     Card     `setting:"card"`
	Zibo     Zibo     `setting:"zibo"`
	Catalan  Catalan  `setting:"catalan"`
	Rio      Rio      `setting:"rio"`
	IAC      IAC      `setting:"iac"`
	BPe      BPe      `setting:"bpe"`
	Sessions Sessions `setting:"sessions"`
}

// Path is a file's name. In the settings file it may start with ~, or be
// relative to that file.
type Path string

// Display is the look of the workbench and of text output.
type Display struct {
	Theme string `setting:"theme" oneof:"auto dark light"`
	Color string `setting:"color" oneof:"auto always never"`
	ASCII bool   `setting:"ascii"`
	Mouse bool   `setting:"mouse"`
}

// Sessions is the recording of diagnostic sessions.
type Sessions struct {
	Record       bool `setting:"record"`
	Dir          Path `setting:"dir"`
	PersonalData bool `setting:"personal_data"`
}

// Folder is where the journals are. Without a home folder to default to, it is
// in the current one.
func (s Sessions) Folder() string {
	if s.Dir != "" {
		return string(s.Dir)
	}
	folder, _ := Folder()
	return filepath.Join(folder, "sessions")
}

// Defaults gives the settings of a fresh installation.
func Defaults() Settings {
	return Settings{
		Display:  Display{Theme: "auto", Color: "auto", Mouse: true},
		IAC:      IAC{Port: 26482, ReplyPort: 2552, Timeout: 500 * time.Millisecond, Retries: 2},
		Sessions: Sessions{Record: true},
	}
}
