//go:build !windows && !(darwin && cgo) && !linux

package winscard

import "runtime"

// Backend names the way that this build reaches PC/SC.
const Backend = "none"

// Establish says how to get a build that reads cards.
func Establish() (Context, error) {
	if runtime.GOOS == "darwin" {
		return nil, Unavailable("this build cannot use card readers, which on macOS need cgo; " +
			"run `xcode-select --install`, then build farescope on the Mac with `CGO_ENABLED=1 go build`")
	}
	return nil, Unavailable("farescope cannot use card readers on " + runtime.GOOS +
		"; read the card with a build for Linux, macOS or Windows, and open its dump here")
}
