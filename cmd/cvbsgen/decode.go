package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/parallel"
	"github.com/cvbsgen/cvbsgen/standard"
)

type decode struct {
	*console
	input  inputFlags
	output pictureFlags
	data   extractFlags
	method string
	sound  string
	frames int64
	jobs   int
	shift  float64
	invert bool

	outlets outlets
	gaps    int
	killed  int64  // frames
	name    string // of the standard so far
}

func newDecode(c *console) *cobra.Command {
	d := &decode{console: c}
	command := &cobra.Command{
		Use:   "decode SIGNAL -o FILE|-",
		Short: "Turn a signal back into pictures",
		Long: `Decode a composite video signal to PNG or Y4M, and extract its sound and data.

SIGNAL is a WAV, SigMF, FLAC, TBC or raw file, or - for standard input.`,
		Example: `  cvbsgen decode card.wav -o card.png
  cvbsgen decode card.wav -n 5 -o frame%03d.png
  cvbsgen decode capture.iq -r 16M -t s8 --rf i -o tv.y4m --sound tv.wav
  cvbsgen decode data.wav --teletext pages.tti --vitc -
  cvbsgen decode capture.u8 -r 40M -o - | ffmpeg -i - capture.mp4`,
		Args: oneSignal,
		RunE: func(_ *cobra.Command, args []string) error { return d.run(args[0]) },
	}
	flags := command.Flags()
	d.output.add(flags)
	flags.Int64VarP(&d.frames, "frames", "n", 0, "stop after this `number` of frames")
	flags.StringVarP(&d.method, "method", "m", "", "`method` for colour: delay-line, simple or adaptive (PAL); comb or notch (NTSC); sum-difference (SECAM)")
	flags.Float64Var(&d.shift, "shift", 0, "baird: begin each frame so many `lines` later; a fraction moves the picture down")
	flags.BoolVar(&d.invert, "negative", false, "baird: turn over the polarity that was found")
	flags.StringVar(&d.sound, "sound", "", "WAV `file` for the sound of I/Q, or of a file's sound channel")
	group(command, "Data in the vertical interval, for which -o is not needed", d.data.add)
	d.input.add(command)
	addJobs(flags, &d.jobs)
	return command
}

func (d *decode) run(path string) error {
	if d.frames < 0 || d.jobs < 0 {
		return usagef("--frames and --jobs cannot be negative.\nGive 1 or more")
	}
	method, err := d.resolveMethod()
	if err != nil {
		return err
	}
	if err := d.checkOutputs(path); err != nil {
		return err
	}
	return d.input.use(d.console, path, func(in *input) error { return d.decode(in, method) })
}

func (d *decode) checkOutputs(signal string) (err error) {
	paths := d.data.paths()
	if d.output.path != "" || len(paths) == 0 {
		if d.frames, err = d.output.resolve(d.frames, len(paths) == 0 && d.sound == ""); err != nil {
			return err
		}
		paths = append(paths, d.output.path)
	}
	if d.sound != "" {
		if paths = append(paths, d.sound); container.FormatOf(d.sound) != container.WAV {
			return usagef("--sound writes WAV, and %s is not named so.\nName a file such as sound.wav", d.sound)
		}
	}
	for i, path := range paths {
		if slices.Contains(paths[:i], path) {
			return usagef("two outputs would both go to %s.\nName another file for one of them", path)
		}
		if path == outfile.Stdout && path != d.output.path {
			continue // text may go to a terminal
		}
		if err := checkDestination(d.console, container.InputPaths(signal), path); err != nil {
			return err
		}
	}
	d.outlets = outlets{d.console, paths}
	return d.data.check()
}

func (d *decode) decode(in *input, method decoder.Method) (err error) {
	var track *cvbsgen.SoundTrack
	if d.sound != "" {
		if track, err = in.Listen(); err != nil {
			return in.explain(err)
		}
	}
	x, err := d.data.begin(&d.outlets, in)
	if err != nil {
		return err
	}
	defer x.discard()
	dec, err := decoder.New(x, in.Rate(), decoder.Options{
		Standard: in.Standard(), Black: in.File().Black, Method: method, Jobs: d.jobs,
		OnGap: d.noteGap, OnField: x.onField, Shift: d.shift, Invert: d.invert,
	})
	if err != nil {
		return in.explain(err)
	}
	if err := x.Check(dec.Standard()); err != nil {
		return in.explain(err)
	}
	var sink frameSink = excusedSink{d.output.newSink(d.console, dec.Standard().Raster), &d.outlets, d.output.path}
	if track != nil {
		if sink, err = d.withSound(sink, dec, in, track); err != nil {
			return err
		}
	}
	return d.write(sink, dec, x)
}

func (d *decode) resolveMethod() (decoder.Method, error) {
	var all []decoder.Method
	for _, std := range standard.All() {
		for _, m := range decoder.Methods(std) {
			if !slices.Contains(all, m) {
				all = append(all, m)
			}
		}
	}
	if d.method == "" {
		return "", nil
	}
	return choose("method", d.method, all)
}

// gapsShown keeps a worn tape from filling the screen.
const gapsShown = 10

func (d *decode) noteGap(g decoder.Gap) {
	if start := d.input.start.seconds(); d.gaps < gapsShown {
		d.notef("no sync from %.5f s to %.5f s.", start+g.From, start+g.To)
	}
	d.gaps++
}

func (d *decode) write(sink frameSink, dec *decoder.Decoder, in *extraction) error {
	std := dec.Standard()
	defer sink.discard()
	ctx, release := interruptible(d.outlets.toFinish())
	defer release()

	expected := int64(float64(in.Len()) * float64(std.Raster.FrameRate().Hertz()/in.Rate().Hertz()))
	if d.frames > 0 && (expected == 0 || d.frames < expected) {
		expected = d.frames
	}
	bar := d.newProgress(expected)
	written, err := d.copyFrames(ctx, dec, in, sink, bar)
	bar.clear()
	interrupted := errors.Is(err, context.Canceled)
	switch {
	case err != nil && !interrupted:
		return err
	case written == 0 && !interrupted:
		return in.explain(fmt.Errorf("it is %s, but holds no whole frame; give a longer signal", std.Name))
	}
	if err := cmp.Or(sink.commit(), in.commit()); err != nil {
		return err
	}
	if interrupted {
		d.notef("interrupted after %d frames.", written)
		return errInterrupted
	}
	d.report(dec, written)
	return nil
}

func (d *decode) copyFrames(ctx context.Context, dec *decoder.Decoder, in *extraction, sink frameSink, bar progress) (written int64, err error) {
	for ; written < d.frames || d.frames == 0; written++ {
		frame, err := parallel.Abandoning(ctx, dec.Next)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return written, in.explain(err)
		}
		if err := cmp.Or(sink.write(frame), in.flush()); err != nil {
			return written, err
		}
		d.watchColour(dec, written)
		bar.set(written)
	}
	if sound, ok := sink.(*soundSink); ok {
		return written, sound.drain()
	}
	return written, nil
}

func (d *decode) watchColour(dec *decoder.Decoder, frame int64) {
	std := dec.Standard()
	if d.name != "" && d.name != std.Name {
		d.notef("the signal changes from %s to %s at frame %d.", d.name, std.Name, frame+1)
	}
	if d.name = std.Name; len(std.Subcarriers()) > 0 && !dec.Coloured() {
		d.killed++
	}
}

func (d *decode) report(dec *decoder.Decoder, written int64) {
	if d.gaps > gapsShown {
		d.notef("sync was missing in %d more places.", d.gaps-gapsShown)
	}
	if d.killed > 0 {
		d.notef("found no %s colour in %s.", d.name, plural(d.killed, "frame"))
	}
	if dec.Skipped() > 0 {
		d.notef("skipped %s in which the signal starts, ends or loses sync.", plural(int64(dec.Skipped()), "frame"))
	}
	if outfile.IsTerminal(d.err) && d.output.path != "" {
		if hasExtension(d.output.path, ".png") && !isNumbered(d.output.path) {
			written = 1
		}
		g := dec.Standard().Raster.Upright().Grid
		d.notef("%s: %s, %s of %d × %d", d.output.path, dec.Standard().Name, plural(written, "frame"), g.Width, g.DigitalRows)
	}
}
