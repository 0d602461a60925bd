package command

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"farescope/decoders/iac500"
	"farescope/devices/controller"
	"farescope/devices/simulator"
	"farescope/ui/internal/cli"
	"farescope/ui/internal/iac"
	"farescope/ui/internal/render"
	"farescope/ui/internal/settings"
)

type simulation struct {
	app                *cli.App
	bind, setup, cards string
	present            []string
	every              time.Duration
	stdin              bool
	faults             simulator.Faults
}

func simulateCommand(app *cli.App) *cobra.Command {
	s := &simulation{app: app}
	command := &cobra.Command{
		Use:   "simulate",
		Short: "Run a stand-in controller",
		Long: "Run a stand-in controller until Ctrl-C, and log its traffic, display and gate.\n" +
			"It keeps cards, shifts, holidays and events as a controller does, and can have\n" +
			"a bad network. It listens on loopback unless --bind says otherwise.\n\n" +
			"With --stdin, each line is something that happens at the gate: \"100179\",\n" +
			"\"100179 exit\", \"pin 1234\", \"barcode TEXT\" or \"in1 on\".",
		Example: "  farescope iac simulate\n" +
			"  farescope iac simulate --cards gate-cards.csv --present 100179,200345 --every 5s\n" +
			"  farescope iac simulate --loss 0.2 --duplicate 0.2 --late 0.2 --seed 7",
		Args: cli.Arguments(0, 0),
		RunE: func(command *cobra.Command, _ []string) error { return s.run(command.Context()) },
	}
	defaults, flags := settings.Defaults().IAC, command.Flags()
	// Not bound to iac.bind: a setting made for a real gate must not expose a simulator.
	flags.StringVar(&s.bind, "bind", loopback, "listen on this local `ADDRESS`")
	flags.Uint16("port", defaults.Port, "take commands on this `PORT`; 0 picks a free one")
	flags.Uint16("reply-port", defaults.ReplyPort, "reply to this `PORT`; 0 replies to the sender's own")
	bindSettings(flags, "port", "reply-port")
	flags.StringVar(&s.setup, "setup", "", "start as the commands in this `SCRIPT` leave it")
	flags.StringVar(&s.cards, "cards", "", "start with the cards in this CSV `FILE`")
	flags.StringSliceVar(&s.present, "present", nil, "present these `CARDS` at the entry in turn, without end")
	flags.DurationVar(&s.every, "every", 5*time.Second, "the `TIME` between presented cards")
	flags.BoolVar(&s.stdin, "stdin", false, "read what happens at the gate from standard input")
	flags.Float64Var(&s.faults.Loss, "loss", 0, "lose this `SHARE` of the datagrams, from 0 to 1, each way")
	flags.Float64Var(&s.faults.Duplicate, "duplicate", 0, "send this `SHARE` of its datagrams twice")
	flags.Float64Var(&s.faults.Corrupt, "corrupt", 0, "flip a bit in this `SHARE` of them")
	flags.Float64Var(&s.faults.Late, "late", 0, "hold back this `SHARE` of them")
	flags.DurationVar(&s.faults.Delay, "delay", 750*time.Millisecond, "the `TIME` that a late datagram is held")
	flags.Uint64Var(&s.faults.Seed, "seed", 1, "draw the faults from this `NUMBER`")
	return command
}

const loopback = "127.0.0.1"

func (s *simulation) run(ctx context.Context) error {
	config, err := s.configure()
	if err != nil {
		return err
	}
	ctx, stop := cli.UntilInterrupted(ctx)
	defer stop()
	s.report(&config, stop)
	running, err := simulator.Start(config)
	if _, noPort := errors.AsType[*net.OpError](err); noPort {
		return cli.DeviceTrouble(fmt.Errorf("%w; stop the program that holds the port, or choose another with --port", err))
	} else if err != nil {
		return err
	}
	defer func() { _ = running.Close() }()
	if config.ReplyPort != 0 { // so that "iac listen", which sends nothing, hears it
		running.ReportTo(netip.AddrPortFrom(netip.MustParseAddr(loopback), config.ReplyPort))
	}
	host := running.Address().Addr()
	if host.IsUnspecified() {
		host = netip.MustParseAddr(loopback)
	}
	s.app.Tell(render.MarkGood, fmt.Sprintf("Simulating an IAC-500 on %s until Ctrl-C. Try: farescope iac send poll --host %s --port %d --reply-port %d",
		running.Address(), host, running.Address().Port(), config.ReplyPort))
	if s.stdin {
		go s.readActs(running)
	}
	return s.presentCards(ctx, running)
}

func (s *simulation) configure() (config simulator.Config, err error) {
	chosen := s.app.Settings.IAC
	switch {
	case chosen.Port != 0 && chosen.Port == chosen.ReplyPort:
		return config, fmt.Errorf("the simulator would reply to its own port, %d; give another with --reply-port", chosen.Port)
	case s.every <= 0:
		return config, errors.New("--every needs a time above zero; give one such as 5s")
	}
	presented, _ := iac500.Lookup("card-presented")
	for _, card := range s.present {
		if _, err := presented.Encode(iac500.Values{"card": card, "reader": "1"}); err != nil {
			return config, fmt.Errorf("--present: %w; give card numbers with commas between", err)
		}
	}
	config = simulator.Config{ReplyPort: chosen.ReplyPort, Faults: s.faults}
	for _, file := range []struct {
		path   string
		reader *batchSender
	}{{s.setup, scriptSender(s.app)}, {s.cards, cardsSender(s.app)}} {
		if file.path == "" {
			continue
		}
		batch, err := file.reader.read(file.path)
		if err != nil {
			return config, err
		}
		config.Setup = slices.Concat(config.Setup, batch.Frames())
	}
	config.Address, err = iac.Local(s.bind, chosen.Port)
	return config, err
}

// report logs each frame and face, and stops the simulator when the log cannot be written.
func (s *simulation) report(config *simulator.Config, stop func()) {
	config.Observe = func(traffic simulator.Traffic) {
		entry := &iac.Entry{Datagram: controller.Datagram{Time: s.app.Now(), Sent: traffic.Sent, Peer: traffic.Peer, Frame: traffic.Frame}}
		if printEntry(s.app, entry, netip.MustParseAddr(loopback), traffic.Mishap) != nil {
			stop()
		}
	}
	if !s.app.JSON {
		config.Show = func(face simulator.Face) {
			_ = s.app.Print(render.Text(render.Dim, s.app.Now().Format("15:04:05     ")).Addf(render.Strong, "[%s|%s]", face.Display[0], face.Display[1]).
				Addf(render.Dim, " %s, entry %s, exit %s", face.Mode, face.Entry, face.Exit))
		}
	}
}

func (s *simulation) readActs(running *simulator.Simulator) {
	for lines := bufio.NewScanner(s.app.In); lines.Scan(); {
		if strings.TrimSpace(lines.Text()) == "" {
			continue
		}
		if err := iac.ActAtGate(running, lines.Text()); err != nil {
			s.app.Tell(render.MarkWarning, err.Error())
		}
	}
}

func (s *simulation) presentCards(ctx context.Context, running *simulator.Simulator) error {
	var ticks <-chan time.Time
	if len(s.present) > 0 {
		ticks = time.Tick(s.every)
	}
	for turn := 0; ; turn++ {
		select {
		case <-ctx.Done():
			return nil
		case <-ticks:
			if err := running.Present(s.present[turn%len(s.present)], 1); err != nil {
				return fmt.Errorf("--present: %w", err)
			}
		}
	}
}
