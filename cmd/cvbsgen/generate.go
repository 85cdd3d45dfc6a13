package main

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
)

type generate struct {
	*console
	chainFlags
	output outputFlags
	bench  benchFlags
}

func newGenerate(c *console) *cobra.Command {
	g := &generate{console: c}
	command := &cobra.Command{
		Use:   "generate [INPUT...] -o FILE|-",
		Short: "Write a signal into a file or pipe",
		Long: `Write a composite video signal into a file or pipe.

An INPUT is a still, a video, music, a folder, an M3U list, a URL, camera, screen,
or - for standard input; several play in turn. With none, it shows a pattern.`,
		Example: `  cvbsgen generate -o bars.wav
  cvbsgen generate -p "testcard:Studio 2" -d 10s -o card.wav
  cvbsgen generate -s ntsc -r 16M photo.jpg -d 5s -o photo.wav
  cvbsgen generate -s secam film.mp4 -t u8 -o film.raw
  cvbsgen generate --rf i --channel 36 -r 16M -t s8 -o bars.sigmf
  cvbsgen generate -s nbtv --sound input film.mp4 -o club.wav`,
		RunE: func(_ *cobra.Command, inputs []string) error { return g.run(inputs) },
	}
	flags := command.Flags()
	g.output.addPath(flags)
	g.addCommon(flags)
	g.output.addFormat(flags, "by the extension")
	group(command, "Simulators and waveform generators", func(set *pflag.FlagSet) { g.bench.add(set, &g.output) })
	g.addGroups(command)
	return command
}

func (g *generate) run(inputs []string) error {
	began := time.Now()
	var namedRate string
	if rate := g.output.choice.Naming(g.output.path).Rate; !rate.IsZero() {
		namedRate = rate.String()
	}
	j, err := g.resolve(g.console, inputs, namedRate)
	if err != nil {
		return err
	}
	output, err := g.output.resolve(g.console, g.files(inputs), j.config.RF.System != "")
	if err != nil {
		return err
	}
	choice := g.output.choice
	j.format.Container, j.format.Type, j.format.Levels = choice.Format, choice.Type, choice.Levels
	j.format.Bits = choice.Bits
	if err := g.bench.resolve(g.console, g.files(inputs), &j.format); err != nil {
		return err
	}
	return g.produce(context.Background(), g.console, j, func(signal *cvbsgen.Signal) error {
		g.output.noteNaming(g.console, output, j.config, g.signal.rate != "")
		return g.report(signal, output, began, g.write(signal, j.format))
	})
}

func (g *generate) write(signal *cvbsgen.Signal, format cvbsgen.Format) error {
	ctx, release := interruptible(g.output.path)
	defer release()
	defer g.followProgress(signal)()
	if g.output.path == outfile.Stdout {
		return signal.WriteStream(ctx, g.out, format)
	}
	return signal.WriteFile(ctx, g.output.path, format)
}

// report prints the outcome of a run, given the error that ended it.
func (g *generate) report(signal *cvbsgen.Signal, o container.Output, began time.Time, err error) error {
	samples, _ := signal.Progress()
	name, seconds := o.Format.Paths(o.Path)[0], float64(samples)/float64(signal.Rate().Hertz())
	switch {
	case errors.Is(err, context.Canceled) && samples == 0:
		g.notef("interrupted; nothing was written.")
		return errInterrupted
	case errors.Is(err, context.Canceled):
		g.notef("interrupted; %s holds the first %.2f s.", name, seconds)
		return errInterrupted
	case err == nil && outfile.IsTerminal(g.err):
		megabytes := float64(samples) * float64(signal.Channels()*o.Type.Bytes) / 1e6
		g.notef("%s: %s, %d frames (%.2f s) at %v, %s %s, %.1f MB, %.1f× real time", name, signal.Standard().Name,
			framesIn(signal, samples), seconds, signal.Rate().Hertz(), o.Type, o.Metadata.Levels, megabytes,
			seconds/time.Since(began).Seconds())
	}
	return err
}
