// Package iac is what the IAC-500 commands and pane share: the route to a
// controller, the making of commands, and the wording of what happened.
package iac

import (
	"errors"
	"fmt"
	"net/netip"
	"strings"

	"farescope/decoders/iac500"
	"farescope/devices/controller"
	"farescope/ui/internal/settings"
)

// Diversion is the caution that goes with any command.
const Diversion = "Any command, even a poll, may divert the controller's events to this computer until its server next speaks."

// ParseHost reads the address of one controller.
func ParseHost(text string) (netip.Addr, error) {
	host, err := netip.ParseAddr(strings.TrimSpace(text))
	switch {
	case err != nil || !host.Is4():
		return host, fmt.Errorf("%q is not an IPv4 address; give four numbers with dots between, without a port", text)
	case !host.IsLoopback() && !host.IsGlobalUnicast() && !host.IsLinkLocalUnicast():
		return host, fmt.Errorf("%s is not the address of one device; give the controller's own", host)
	default:
		return host, nil
	}
}

// Target is where the settings send commands.
func Target(chosen settings.IAC) (netip.AddrPort, error) {
	if chosen.Host == "" {
		return netip.AddrPort{}, errors.New("no controller is named, and there is no default; give its IP address with --host, or set iac.host")
	}
	if chosen.Port == 0 {
		return netip.AddrPort{}, errors.New("0 is not a port to send to; give the controller's with --port, or set iac.port")
	}
	host, err := ParseHost(chosen.Host)
	return netip.AddrPortFrom(host, chosen.Port), err
}

// Local is the address to listen on, at a port.
func Local(bind string, port uint16) (netip.AddrPort, error) {
	if bind == "" {
		return netip.AddrPortFrom(netip.IPv4Unspecified(), port), nil
	}
	address, err := netip.ParseAddr(bind)
	if err != nil || !address.Is4() {
		return netip.AddrPort{}, fmt.Errorf("%q is not an IPv4 address to listen on; give one of this computer's with --bind, or in iac.bind", bind)
	}
	return netip.AddrPortFrom(address, port), nil
}

// Listen opens the reply port. Every live command and the pane come through
// here, so the observer sees all traffic before it is shown or sent.
func Listen(local netip.AddrPort, observe controller.Observer) (*controller.Client, error) {
	client, err := controller.Listen(local, observe)
	if err != nil {
		return nil, fmt.Errorf("%w, so nothing was sent; close the program that holds it, such as the access server or another farescope, "+
			"and check the address to bind", err)
	}
	return client, nil
}

// NewRequest addresses a frame as the settings say. It is not confirmed.
func NewRequest(chosen settings.IAC, frame iac500.Frame) (controller.Request, error) {
	target, err := Target(chosen)
	return controller.Request{To: target, Frame: frame, Timeout: chosen.Timeout, Retries: int(chosen.Retries)}, err
}
