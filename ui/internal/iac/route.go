// Package iac is what the IAC-500 commands and pane share: the route to a
// controller, the making of commands, the one guard that they all pass, the
// journal, and the wording of what happened.
package iac

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"farescope/ui/internal/settings"
	"farescope/ui/internal/spelling"
)

// Diversion is the caution that goes with any command.
const Diversion = "Any command, even a poll, may divert the controller's events to this computer until its server next speaks."

// Route is the way to one controller.
type Route struct {
	Name    string // in the settings, if it has one
	To      netip.AddrPort
	Local   netip.AddrPort // where its replies come
	Timeout time.Duration
	Retries int
	// ReadOnly names the setting that allows only class R. It is empty if none does.
	ReadOnly string
}

// String is the controller's name and address.
func (r Route) String() string {
	if r.Name != "" {
		return fmt.Sprintf("%s (%s)", r.Name, r.To)
	}
	return r.To.String()
}

// ErrNoController is the want of an address. The route that comes with it can still listen.
var ErrNoController = errors.New("no controller is named, and there is no default; give its IP address or name with --host, or set iac.host")

// Resolve finds the route that the settings describe.
func Resolve(chosen settings.IAC) (Route, error) {
	route := Route{Timeout: chosen.Timeout, Retries: int(chosen.Retries)}
	if err := checkControllers(chosen.Controllers); err != nil {
		return route, err
	}
	host := strings.TrimSpace(chosen.Host)
	if i := slices.IndexFunc(chosen.Controllers, hasName(host)); i >= 0 {
		named := chosen.Controllers[i]
		route.Name, host = named.Name, named.Host
		chosen.Port, chosen.ReplyPort = cmp.Or(named.Port, chosen.Port), cmp.Or(named.ReplyPort, chosen.ReplyPort)
	}
	var err error
	if route.Local, err = Local(chosen.Bind, chosen.ReplyPort); err != nil {
		return route, err
	}
	if host == "" {
		return route, ErrNoController
	}
	address, err := ParseHost(host)
	switch {
	case err != nil:
		return route, unknownController(host, chosen.Controllers, err)
	case chosen.Port == 0:
		return route, errors.New("0 is not a port to send to; give the controller's with --port, or set iac.port")
	}
	route.To, route.ReadOnly = netip.AddrPortFrom(address, chosen.Port), readOnlySetting(chosen, address)
	route.Name = cmp.Or(route.Name, nameOf(chosen.Controllers, address))
	return route, nil
}

func hasName(name string) func(settings.Controller) bool {
	return func(c settings.Controller) bool { return strings.EqualFold(c.Name, name) }
}

func isAt(c settings.Controller, address netip.Addr) bool {
	own, _ := ParseHost(c.Host)
	return own == address
}

func nameOf(controllers []settings.Controller, address netip.Addr) string {
	for _, c := range controllers {
		if isAt(c, address) {
			return c.Name
		}
	}
	return ""
}

// readOnlySetting goes by the address alone, so that no name or port gets round it.
func readOnlySetting(chosen settings.IAC, address netip.Addr) string {
	if chosen.ReadOnly {
		return "iac.read_only"
	}
	for _, c := range chosen.Controllers {
		if c.ReadOnly && isAt(c, address) {
			return "read_only of " + c.Name + " in iac.controllers"
		}
	}
	return ""
}

// checkControllers refuses a faulty list whole: a mistyped entry may be the one
// that was meant to protect a gate.
func checkControllers(controllers []settings.Controller) error {
	for i, c := range controllers {
		_, hostErr := ParseHost(c.Host)
		_, nameErr := netip.ParseAddr(c.Name)
		switch {
		case c.Name == "" || nameErr == nil:
			return fmt.Errorf("entry %d of iac.controllers needs a name that is not an address; give it one in the settings", i+1)
		case hostErr != nil:
			return fmt.Errorf("the host of %s in iac.controllers: %w", c.Name, hostErr)
		case slices.ContainsFunc(controllers[:i], hasName(c.Name)):
			return fmt.Errorf("two entries of iac.controllers are named %s; rename one in the settings", c.Name)
		}
	}
	return nil
}

func unknownController(typed string, controllers []settings.Controller, notAnAddress error) error {
	if len(controllers) == 0 || strings.Trim(typed, "0123456789.:") == "" {
		return notAnAddress
	}
	var names []string
	for _, c := range controllers {
		names = append(names, c.Name)
	}
	return fmt.Errorf("%q is neither an IPv4 address nor a name in iac.controllers; did you mean %q?", typed, spelling.Nearest(typed, names))
}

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
