package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/bench/monitor"
)

type watcher struct {
	*console
	input    inputFlags
	settings monitor.Settings
	port     int
}

const (
	usualPort      = 8625
	generatorGroup = "The generator, to begin with"
)

func newMonitor(c *console) *cobra.Command {
	w := &watcher{console: c}
	command := &cobra.Command{
		Use:   "monitor [SIGNAL]",
		Short: "Show the picture, scopes and measurements in a browser",
		Long: `Show a signal's picture, waveform, vectors and measurements in a browser.

With no SIGNAL the page controls a running generator. The address is printed on
standard output, and can be reached only from this computer. Ctrl-C stops it.`,
		Example: `  cvbsgen monitor
  cvbsgen monitor -s ntsc -p testcard --impair vhs
  cvbsgen monitor bars.wav`,
		Args: func(command *cobra.Command, args []string) error {
			if len(args) == 0 {
				return nil
			}
			return oneSignal(command, args)
		},
		RunE: func(command *cobra.Command, args []string) error { return w.run(command.Flags(), args) },
	}
	command.Flags().IntVar(&w.port, "port", usualPort,
		"`number` of the port, or 0 for any; if the default is taken, another is used")
	group(command, generatorGroup, func(set *pflag.FlagSet) {
		set.StringVarP(&w.settings.Pattern, "pattern", "p", "bars", "`pattern` to show; see cvbsgen list patterns")
		set.BoolVar(&w.settings.VITS, "vits", false, "insertion test signals")
		set.StringArrayVar(&w.settings.Impairments, "impair", nil,
			"spoil the signal by `KIND=VALUE` or a preset; repeatable")
		set.Float64Var(&w.settings.CrystalPPM, "crystal-ppm", 0, "detune the crystal by so many `ppm`")
	})
	w.input.add(command)
	return command
}

func (w *watcher) run(flags *pflag.FlagSet, args []string) error {
	if err := w.check(flags, args); err != nil {
		return err
	}
	ctx, release := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer release()
	page, err := w.newServer(ctx, args)
	if err != nil {
		return err
	}
	defer page.Close()
	listener, err := monitor.Listen(w.port)
	if err != nil && !flags.Changed("port") {
		listener, err = monitor.Listen(0)
	}
	if err != nil {
		return fmt.Errorf("port %d cannot be used (%w); give another --port, or 0 for any", w.port, errors.Unwrap(err))
	}
	if _, err := fmt.Fprintf(w.out, "http://%s/\n", listener.Addr()); err != nil {
		return errors.Join(err, listener.Close())
	}
	w.notef("open that address in a browser; Ctrl-C stops the monitor.")
	server := &http.Server{
		Handler:           page,
		ReadHeaderTimeout: 10 * time.Second,
		BaseContext:       func(net.Listener) context.Context { return ctx },
	}
	context.AfterFunc(ctx, func() { _ = server.Close() })
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// check refuses the generator's flags with a file, and a file's without one.
func (w *watcher) check(flags *pflag.FlagSet, args []string) (err error) {
	if w.port < 0 || w.port > 65535 {
		return usagef("--port is %d.\nGive 1 to 65535, or 0 for any", w.port)
	}
	flags.Visit(func(f *pflag.Flag) {
		switch heading := f.Annotations[groupKey]; {
		case len(heading) == 0 || f.Name == "standard" || f.Name == "rate":
		case heading[0] == generatorGroup && len(args) > 0:
			err = usagef("--%s is for the generator, and has no effect on a file.\nLeave out one of the two", f.Name)
		case heading[0] != generatorGroup && len(args) == 0:
			err = usagef("--%s describes a file, and none was given.\nName one, or leave --%[1]s out", f.Name)
		}
	})
	if len(args) > 0 && (args[0] == "-" || isPipe(args[0])) {
		return usagef("the monitor steps back and forth, which a pipe cannot.\nSave the signal to a file first")
	}
	return err
}

func isPipe(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

func (w *watcher) newServer(ctx context.Context, args []string) (*monitor.Server, error) {
	if len(args) == 0 {
		w.settings.Standard, w.settings.Rate = cmp.Or(w.input.standard, "pal"), w.input.rate
		server, err := monitor.NewGenerator(w.settings)
		return server, usage(err)
	}
	opts, err := w.input.resolve()
	if err != nil {
		return nil, err
	}
	opts.Warn = w.warn
	return monitor.NewPlayer(ctx, args[0], opts)
}
