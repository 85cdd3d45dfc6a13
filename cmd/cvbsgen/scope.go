package main

import (
	"image"
	"image/png"
	"io"
	"math"
	"path/filepath"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/bench/scope"
	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/setting"
)

type oscilloscope struct {
	*console
	input             inputFlags
	path, view, units string
	request           scope.Request
}

func newScope(c *console) *cobra.Command {
	o := &oscilloscope{console: c}
	command := &cobra.Command{
		Use:   "scope SIGNAL --view VIEW -o FILE.png",
		Short: "Draw a signal as a waveform monitor, vectorscope or analyser would",
		Example: `  cvbsgen scope bars.wav -o waveform.png
  cvbsgen scope bars.wav --view vector -o vector.png
  cvbsgen scope bars.wav --view line --line 23 --from -2 --to 12 -o burst.png`,
		Args: oneSignal,
		RunE: func(command *cobra.Command, args []string) error { return o.run(command.Flags(), args[0]) },
	}
	flags := command.Flags()
	flags.StringVarP(&o.path, "output", "o", "", "PNG `file` to write, or - for standard output")
	flags.StringVar(&o.view, "view", "waveform", "`view`: "+listOf(scope.Views))
	flags.IntVar(&o.request.Line, "line", 0, "`number` of the line to show; implies --view line")
	flags.Float64Var(&o.request.From, "from", 0, "left `end` of the axis, in µs after 0H or, for the spectrum, MHz")
	flags.Float64Var(&o.request.To, "to", 0, "right `end` of the axis")
	flags.StringVar(&o.units, "units", "", "`units` of level: mv or ire (default ire on 525 lines, else mv)")
	o.input.add(command)
	return command
}

func (o *oscilloscope) run(flags *pflag.FlagSet, signal string) error {
	view, err := o.resolve(flags)
	if err != nil {
		return err
	}
	if err := o.checkPNG(o.path, container.InputPaths(signal)...); err != nil {
		return err
	}
	o.input.opts.Untuned = view.Name == "spectrum"
	return o.input.use(o.console, signal, func(in *input) error {
		r := o.request
		file := in.File()
		r.Signal, r.Rate, r.Standard, r.Calibrated = in, in.Rate(), in.Standard(), in.Calibrated()
		r.Name, r.Recorded, r.Black = filepath.Base(in.name), file.Rate, file.Black
		if in.Channels() == 2 {
			view.Draw = func(r scope.Request) (image.Image, error) { return scope.RFSpectrum(r, o.channel(file)) }
		}
		img, err := view.Draw(r)
		if err != nil {
			return in.explain(err)
		}
		return o.writePNG(o.path, img)
	})
}

// channel returns what is known of the channel in a file of I/Q.
func (o *oscilloscope) channel(file cvbsgen.FileInfo) scope.Channel {
	channel := scope.Channel{Centre: file.Centre, Carried: file.Carried}
	channel.System, _ = setting.Choose("system", file.System, rf.Systems) // nil if it is not known
	channel.Offset, channel.Levels = file.Offset, file.Carried.Levels
	if o.input.swapFlag.Changed {
		channel.Swapped = &o.input.swapped
	}
	return channel
}

func (c *console) checkPNG(path string, inputs ...string) error {
	if path == "" || !outfile.HasExtension(path, ".png", "") {
		return usagef("the output must be a PNG file.\nName one with -o picture.png")
	}
	return checkDestination(c, inputs, path)
}

func (o *oscilloscope) resolve(flags *pflag.FlagSet) (view scope.View, err error) {
	if flags.Changed("line") && !flags.Changed("view") {
		o.view = "line"
	}
	if view, err = setting.Choose("view", o.view, scope.Views); err != nil {
		return view, err
	}
	for flag, applies := range map[string]bool{"line": view.OneLine, "from": view.Zooms, "to": view.Zooms} {
		if flags.Changed(flag) && !applies {
			return view, usagef("--%s does not apply to the view %s.\nLeave it out, or choose another view", flag, view)
		}
	}
	if flags.Changed("line") && o.request.Line < 1 {
		return view, usagef("--line is %d.\nLines are counted from 1", o.request.Line)
	}
	for flag, end := range map[string]*float64{"from": &o.request.From, "to": &o.request.To} {
		if !flags.Changed(flag) {
			*end = math.NaN()
		}
	}
	if o.request.From >= o.request.To {
		return view, usagef("--from is not before --to.\nExchange them")
	}
	if o.units != "" {
		o.request.Units, err = setting.Choose("unit", o.units, []scope.Units{scope.Millivolts, scope.IRE})
	}
	return view, err
}

func (c *console) writePNG(path string, img image.Image) error {
	return outfile.Write(path, c.out, func(w io.Writer) error { return png.Encode(w, img) })
}
