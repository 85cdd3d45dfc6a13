package main

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/internal/bench/decoded"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/internal/video/export"
	"github.com/cvbsgen/cvbsgen/standard"
)

type decode struct {
	*console
	input  inputFlags
	job    decoded.Job
	method string
}

func newDecode(c *console) *cobra.Command {
	d := &decode{console: c}
	command := &cobra.Command{
		Use:   "decode SIGNAL -o FILE|-",
		Short: "Turn a signal back into pictures",
		Long: `Decode a composite video signal to PNG, Y4M, MP4 or Matroska, and extract its sound and data.

SIGNAL is a WAV, SigMF, FLAC, TBC or raw file, or - for standard input.`,
		Example: `  cvbsgen decode card.wav -o card.png
  cvbsgen decode card.wav -n 5 -o frame%03d.png
  cvbsgen decode card.wav -m 3d --depth 10 -o card.mkv
  cvbsgen decode capture.iq -r 16M -t s8 --rf i -o tv.y4m --sound tv.wav
  cvbsgen decode data.wav --teletext pages.tti --vitc -
  cvbsgen decode capture.u8 -r 40M -o capture.mp4`,
		Args: oneSignal,
		RunE: func(_ *cobra.Command, args []string) error { return d.run(args[0]) },
	}
	flags, j := command.Flags(), &d.job
	flags.StringVarP(&j.Pictures, "output", "o", "",
		"`file`: NAME.png for the first frame, NAME%03d.png for all, NAME.y4m, .mp4, .mkv, or - for Y4M")
	flags.BoolVar(&j.SquarePixels, "square-pixels", false, "scale a PNG across to its true shape")
	flags.IntVar(&j.Depth, "depth", 8, "`bits` in the pictures: 8, 10 or 16")
	flags.Int64VarP(&j.Frames, "frames", "n", 0, "stop after this `number` of frames")
	flags.StringVarP(&d.method, "method", "m", "",
		"`method` for colour: delay-line, simple, adaptive (PAL); comb, notch (NTSC); 3d (both); "+
			"sum-difference (SECAM)")
	flags.Float64Var(&j.Decoder.Shift, "shift", 0,
		"baird: begin each frame so many `lines` later; a fraction moves the picture down")
	flags.BoolVar(&j.Decoder.Invert, "negative", false, "baird: reverse the polarity that was found")
	flags.StringVar(&j.Sound, "sound", "", "WAV `file` for the sound of I/Q, or of a file's sound channel")
	group(command, "Data in the vertical interval, for which -o is not needed", func(set *pflag.FlagSet) {
		set.StringVar(&j.TimeCode, "vitc", "", "text `file` for the time code of each frame, or -")
		set.StringVar(&j.Captions, "captions", "", "`file` for closed captions: NAME.scc, NAME.srt, or - for SRT")
		set.StringVar(&j.WideScreen, "wss", "", "text `file` for each change of wide-screen signalling, or -")
		set.StringVar(&j.Teletext, "teletext", "",
			"`file` for teletext: NAME.tti for its pages; NAME.t42 or - for its packets")
	})
	d.input.add(command)
	addJobs(flags, &j.Decoder.Jobs)
	return command
}

func (d *decode) run(path string) (err error) {
	j := d.job
	if j.Frames < 0 || j.Decoder.Jobs < 0 {
		return usagef("--frames and --jobs cannot be negative.\nGive 1 or more")
	}
	if j.Decoder.Method, err = d.resolveMethod(); err != nil {
		return err
	}
	if err := cmp.Or(checkFormats(j), d.checkDestinations(path)); err != nil {
		return err
	}
	if j.OnePicture() && len(j.Paths()) == 1 { // sound and data would go on after the first frame
		j.Frames = 1
	}
	return d.input.use(d.console, path, func(in *input) error { return d.decode(in, j) })
}

func checkFormats(j decoded.Job) error {
	switch {
	case j.Pictures == "" && j.TimeCode+j.Captions+j.WideScreen+j.Teletext == "":
		return usagef("there is no output.\n" +
			"Name one with -o picture.png or -o video.y4m, or write Y4M to a pipe with -o -")
	case !outfile.HasExtension(j.Pictures, ".png", ".y4m", "") && !export.IsMovie(j.Pictures):
		const text = "pictures cannot be written as %s.\nUse .png, .y4m, .mp4 or .mkv, or pipe -o - into ffmpeg"
		return usagef(text, filepath.Ext(j.Pictures))
	case !slices.Contains(export.Depths, j.Depth):
		return usagef("pictures cannot have %d bits.\nGive --depth 8, 10 or 16", j.Depth)
	case j.Depth == 16 && outfile.HasExtension(j.Pictures, ".mp4"):
		return usagef("MP4 cannot hold 16 bits.\nGive --depth 10, or write .mkv or .y4m")
	case j.SquarePixels && j.Pictures != "" && !outfile.HasExtension(j.Pictures, ".png"):
		return usagef("--square-pixels is for PNG; video gives the shape of its pixels.\nLeave it out")
	case j.OnePicture() && len(j.Paths()) == 1 && j.Frames > 1:
		return usagef("%s can hold only one frame.\nPut %%03d in its name for a file each", j.Pictures)
	case j.Sound != "" && container.FormatOf(j.Sound) != container.WAV:
		return usagef("--sound writes WAV, and %s is not named so.\nName a file such as sound.wav", j.Sound)
	case !outfile.HasExtension(j.Captions, ".scc", ".srt", ""):
		return usagef("captions cannot be written as %s.\nName a .scc or .srt file", j.Captions)
	case !outfile.HasExtension(j.Teletext, ".t42", ".tti", ""):
		return usagef("teletext cannot be written as %s.\nName a .t42 or .tti file", j.Teletext)
	}
	return nil
}

func (d *decode) checkDestinations(signal string) error {
	paths := d.job.Paths()
	for i, path := range paths {
		if slices.Contains(paths[:i], path) {
			return usagef("two outputs would both go to %s.\nName another file for one of them", path)
		}
		if path == outfile.Stdout && path != d.job.Pictures {
			continue // text may go to a terminal
		}
		if err := checkDestination(d.console, container.InputPaths(signal), path); err != nil {
			return err
		}
	}
	return nil
}

func (d *decode) decode(in *input, j decoded.Job) error {
	var bar progress
	j.Name, j.Start, j.Stdout, j.Warn = in.name, d.input.start.seconds(), d.out, d.warn
	j.OnFrame = func(done, expected int64) {
		if done == 1 {
			bar = d.newProgress(expected)
		}
		bar.set(done)
	}
	ctx, release := interruptible(j.Paths()...)
	defer release()
	summary, err := decoded.Write(ctx, in.Signal, j)
	bar.clear()
	if errors.Is(err, context.Canceled) {
		d.notef("interrupted after %d frames.", summary.Frames)
		return errInterrupted
	}
	if err == nil && outfile.IsTerminal(d.err) && j.Pictures != "" {
		if j.OnePicture() {
			summary.Frames = 1
		}
		std := summary.Standard
		g := std.Raster.Upright().Grid
		d.notef("%s: %s, %s of %d × %d", j.Pictures, std.Name, setting.Plural(summary.Frames, "frame"),
			g.Width, g.DigitalRows)
	}
	return err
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
	return setting.Choose("method", d.method, all)
}
