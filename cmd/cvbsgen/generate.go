package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/spf13/cobra"

	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

type generate struct {
	*console
	chainFlags
	output outputFlags
}

func newGenerate(c *console) *cobra.Command {
	g := &generate{console: c}
	command := &cobra.Command{
		Use:   "generate [INPUT...] -o FILE|-",
		Short: "Write a signal into a file or pipe",
		Long: `Write a composite video signal into a file or pipe.

An INPUT is a still, a video, music, or - for standard input; several play in turn.
With no input the signal shows a pattern.`,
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
	g.addGroups(command)
	return command
}

func (g *generate) run(inputs []string) error {
	began := time.Now()
	rateGiven := g.signal.rate != ""
	if rate := g.output.naming().Rate; !rateGiven && !rate.IsZero() {
		g.signal.rate = rate.String()
	}
	r, err := g.resolve(g.console, inputs)
	if err != nil {
		return err
	}
	output, err := g.check(r, inputs)
	if err != nil {
		return err
	}
	if output.Format == container.TBC {
		if err := r.sampleForTBC(); err != nil {
			return err
		}
		output.Dropouts = r.Dropouts
	}
	made, err := g.open(g.console, r, inputs)
	if err != nil {
		return err
	}
	if output.Metadata = r.describe(output.Type, output.Metadata.Levels); made.shown.certain {
		output.Samples = made.Len()
	}
	if answer := hacktvOutput(output.Path); answer != "" {
		g.notef("writing a file named %s; for what hacktv means by that, %s.", output.Path, answer)
	}
	g.output.noteNaming(g.console, output, rateGiven)
	packer := output.NewPacker()
	feed := startFeed(func(p []byte) (int, error) { return made.ReadPacked(p, packer) }, made.close)
	defer feed.stop()
	return g.write(feed, output, outcome{r.Standard.Raster, made.shown, made.status, packer, began})
}

func (g *generate) check(r recipe, inputs []string) (container.Output, error) {
	output, err := g.output.resolve(g.console, g.files(inputs))
	if err == nil && r.RF.System != nil && g.output.levels != "" && output.Metadata.Levels != pcm.Full {
		err = usagef("I/Q has no --levels %s: it always fills the range.\nLeave --levels out", output.Metadata.Levels)
	}
	if err == nil && r.RF.System == nil {
		err = g.output.checkBaseband()
	}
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
