package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/container"
	"github.com/cvbsgen/cvbsgen/internal/outfile"
	"github.com/cvbsgen/cvbsgen/internal/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

type generate struct {
	*console
	signal    signalFlags
	programme programmeFlags
	output    outputFlags
}

func newGenerate(c *console) *cobra.Command {
	g := &generate{console: c}
	command := &cobra.Command{
		Use:   "generate [INPUT...] -o FILE|-",
		Short: "Write a signal into a file or pipe",
		Long: `Write a composite video signal into a file or pipe.

An INPUT is a still, a video, or - for standard input; several play in turn.
With no input the signal shows a pattern.`,
		Example: `  cvbsgen generate -o bars.wav
  cvbsgen generate -p "testcard:Studio 2" -d 10s -o card.wav
  cvbsgen generate -s ntsc -r 16M photo.jpg -d 5s -o photo.wav
  cvbsgen generate -s secam film.mp4 -t u8 -o film.raw`,
		RunE: func(_ *cobra.Command, inputs []string) error { return g.run(inputs) },
	}
	flags := command.Flags()
	g.output.addPath(flags)
	g.signal.addCommon(flags)
	g.programme.add(flags)
	g.output.addFormat(flags)
	addJobs(flags, &g.signal.opts.Jobs)
	group(command, "Filters and channels", g.signal.addFilters)
	g.signal.addCircuits(command)
	return command
}

func (g *generate) run(inputs []string) error {
	began := time.Now()
	std, opts, err := g.signal.resolve()
	if err != nil {
		return err
	}
	output, err := g.check(inputs)
	if err != nil {
		return err
	}
	shown, err := g.programme.open(g.console, std, inputs)
	if err != nil {
		return err
	}
	closeReference, err := g.signal.circuits.openReference(g.console, std, opts.Genlock)
	if err != nil {
		return errors.Join(err, shown.close())
	}
	closeAll := func() error { return errors.Join(shown.close(), closeReference()) }
	status := &statusLog{console: g.console}
	opts.StartFrame, opts.Frames, opts.OnStatus = g.programme.startFrame, shown.frames, status.update
	enc, err := encoder.New(std, shown, opts)
	if err != nil {
		return errors.Join(err, closeAll())
	}
	output.Metadata = container.Describe(std, enc.Rate(), output.Type, output.Metadata.Levels, enc.Channels())
	output.Metadata.StartFrame = opts.StartFrame
	if shown.certain {
		output.Samples = enc.Len()
	}
	packer := output.NewPacker()
	feed := startFeed(func(p []byte) (int, error) { return enc.ReadPacked(p, packer) }, closeAll)
	defer feed.stop()
	return g.write(feed, output, outcome{std.Raster, shown, status, packer, began})
}

func (g *generate) check(inputs []string) (container.Output, error) {
	if err := g.programme.check(g.console, inputs, g.signal.circuits.reference); err != nil {
		return container.Output{}, err
	}
	output, err := g.output.resolve(g.console, slices.Concat(inputs, g.signal.circuits.inputs()))
	if err == nil && g.programme.loop && !g.programme.timed() && !outfile.IsStream(output.Path) {
		err = usagef("--loop would write until the disk is full.\nGive a length with --duration, or write to a pipe")
	}
	return output, err
}

// write creates the output only once the first samples have been made.
func (g *generate) write(feed *feed, output container.Output, result outcome) error {
	first := <-feed.blocks
	if errors.Is(first.err, io.EOF) {
		return fmt.Errorf("the input ends before frame %d; give a lower --start-frame, or --loop", g.programme.startFrame)
	} else if first.err != nil {
		return first.err
	}
	ctx, release := interruptible(output.Path)
	defer release()
	w, err := container.Create(output)
	if errors.Is(err, outfile.ErrTerminal) {
		return errTerminal
	} else if err != nil {
		return err
	}
	defer w.Discard()

	bar := g.newProgress(result.shown.expected)
	err = feed.drain(ctx, first, func(codes []byte) error {
		bar.set(result.frames(w))
		return w.Write(codes)
	})
	bar.clear()
	if err != nil && !errors.Is(err, context.Canceled) {
		return err
	}
	if err := w.Commit(); err != nil {
		return err
	}
	return result.report(g.console, w, err != nil)
}

// outcome tells the user how a run went.
type outcome struct {
	raster standard.Raster
	shown  *programme
	status *statusLog
	packer *pcm.Packer
	began  time.Time
}

func (o outcome) seconds(w *container.Writer) float64 {
	samples, _ := w.Written()
	return float64(samples) / float64(w.Metadata.Rate.Hertz())
}

func (o outcome) frames(w *container.Writer) int64 {
	return int64(math.Round(o.seconds(w) * float64(o.raster.FrameRate().Hertz())))
}

func (o outcome) report(c *console, w *container.Writer, interrupted bool) error {
	name := w.Format.Paths(w.Path)[0]
	o.status.finish()
	if n := o.packer.Clipped(); n > 0 {
		c.notef("clipped %s beyond the range of --levels %s; -t f32 holds any level.", plural(n, "sample"), w.Metadata.Levels)
	}
	if interrupted {
		c.notef("interrupted; %s holds the first %.2f s.", name, o.seconds(w))
		return errInterrupted
	}
	if o.shown.asked > 0 && o.shown.ended.Load() || o.shown.frames < o.shown.asked {
		c.notef("the input ended after %d of %d frames; --loop would repeat it.", o.frames(w), o.shown.asked)
	}
	if _, bytes := w.Written(); outfile.IsTerminal(c.err) {
		c.notef("%s: %s, %d frames (%.2f s) at %v, %s %s, %.1f MB, %.1f× real time", name, w.Metadata.Standard,
			o.frames(w), o.seconds(w), w.Metadata.Rate.Hertz(), w.Type, w.Metadata.Levels, float64(bytes)/1e6,
			o.seconds(w)/time.Since(o.began).Seconds())
	}
	return nil
}
