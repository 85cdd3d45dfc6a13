package main

import (
	"cmp"
	"context"
	"errors"
	"image"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/circuit"
	"github.com/cvbsgen/cvbsgen/internal/circuit/trace"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

type tracer struct {
	*console
	set         *pflag.FlagSet
	signal      signalFlags
	path        string
	duration    timeValue
	frames      int64
	start       int64
	also        []string
	line, lines int
}

// traceable is a circuit that can be traced.
type traceable struct {
	length  time.Duration // the default length of a trace
	formats []string
	write   func(t *tracer, ctx context.Context, run trace.Run, format string) error
}

var circuits = []named[traceable]{
	{"subcarrier", traceable{160 * time.Millisecond, []string{".csv", ".png", ".wav"}, (*tracer).subcarrier}},
	{"genlock", traceable{3 * time.Second, []string{".csv", ".png"}, (*tracer).genlock}},
	{"pulses", traceable{160 * time.Millisecond, []string{".csv", ".png", ".wav", ".vcd"}, (*tracer).pulses}},
}

func newTrace(c *console) *cobra.Command {
	t := &tracer{console: c}
	command := &cobra.Command{
		Use:   "trace " + strings.Join(setting.Names(circuits), "|") + " -o FILE",
		Short: "Write the inner signals of a circuit against time",
		Example: `  cvbsgen trace subcarrier --cold-start --crystal-ppm 50 -o pull-in.png
  cvbsgen trace genlock --genlock reference.wav -o genlock.csv
  cvbsgen trace pulses --timing clock80 -o pulses.vcd`,
		ValidArgs: setting.Names(circuits),
		RunE:      func(_ *cobra.Command, args []string) error { return t.run(args) },
	}
	t.set = command.Flags()
	t.set.StringVarP(&t.path, "output", "o", "",
		"`file`: .csv or .png; .wav for subcarrier and pulses; .vcd for pulses; - for CSV")
	t.signal.addCommon(t.set)
	t.set.VarP(&t.duration, "duration", "d", "length of the trace (default 160ms; 3s for genlock)")
	t.set.Int64VarP(&t.frames, "frames", "n", 0, "the same as a `number` of frames")
	t.set.Int64Var(&t.start, "start-frame", 0, "begin at this `frame`, counted from 0")
	t.set.StringArrayVar(&t.also, "also", nil,
		"run another `carrier` from the same line drive: a standard's name, or 283+1/2")
	t.set.IntVar(&t.line, "line", 0, "first `line` in a plot of pulses (default: just before the end of the frame)")
	t.set.IntVar(&t.lines, "lines", 32, "`number` of lines in it")
	t.signal.addCircuits(command)
	return command
}

func (t *tracer) run(args []string) error {
	if len(args) != 1 {
		return usagef("trace needs one circuit.\nThe choices are %s", listOf(circuits))
	}
	chosen, err := setting.Choose("circuit", args[0], circuits)
	if err != nil {
		return err
	}
	format, err := t.check(chosen)
	if err != nil {
		return err
	}
	t.signal.opts.StartFrame, t.signal.opts.Frames = t.start, t.frames
	std, opts, err := t.signal.resolve(t.signal.standard, t.signal.rate)
	if err != nil {
		return err
	}
	done, err := t.signal.circuits.openReference(t.console, std, opts.Genlock)
	if err != nil {
		return err
	}
	run := trace.Run{Frames: t.frames, Config: circuit.Config{
		Standard: std, Rate: opts.Rate, Tuning: opts.Oscillator,
		Sync: tvsync.Options{StartFrame: t.start, Clock80: opts.Clock80, Genlock: opts.Genlock},
	}}
	if run.Frames == 0 {
		run.Frames = std.Raster.Frames(cmp.Or(time.Duration(t.duration), chosen.value.length))
	}
	ctx, release := interruptible(t.path)
	defer release()
	err = errors.Join(chosen.value.write(t, ctx, run, format), done())
	if errors.Is(err, context.Canceled) {
		t.notef("interrupted; nothing was written.")
		return errInterrupted
	}
	return err
}

// check returns the extension that selects the output format.
func (t *tracer) check(c named[traceable]) (format string, err error) {
	format = strings.ToLower(filepath.Ext(t.path))
	if format == "" && t.path != "" {
		format = ".csv"
	}
	switch {
	case !slices.Contains(c.value.formats, format):
		return "", usagef("a trace of %s can be written as %s.\nName such a file with -o",
			c.name, strings.Join(c.value.formats, ", "))
	case c.name == "genlock" && t.signal.circuits.reference == "":
		return "", usagef("genlock has nothing to lock to.\nGive a signal with --genlock")
	case len(t.also) > 0 && c.name != "subcarrier":
		return "", usagef("--also is for a trace of the subcarrier.\nLeave it out")
	case (t.set.Changed("line") || t.set.Changed("lines")) && (c.name != "pulses" || format != ".png"):
		return "", usagef("--line and --lines are for a plot of pulses.\nLeave them out")
	}
	if err := conflict(t.set, "frames", "duration", "each sets the length"); err != nil || t.path == outfile.Stdout {
		return format, err
	}
	return format, checkDestination(t.console, t.signal.circuits.inputs(), t.path)
}

func (t *tracer) subcarrier(ctx context.Context, run trace.Run, format string) error {
	var more []standard.Subcarrier
	for _, spec := range t.also {
		carriers, err := carriersFor(spec, run.Standard.Raster.LineRate)
		if err != nil {
			return err
		}
		more = append(more, carriers...)
	}
	carriers, err := trace.NewCarriers(run, more)
	if err != nil {
		return usage(err)
	}
	if format == ".wav" {
		return t.writeWAV(ctx, run, carriers.Names(), carriers.Samples)
	}
	return t.writeTable(ctx, carriers.Table(), format)
}

// carriersFor returns a harmonic of a line rate, or a standard's line-locked subcarriers.
func carriersFor(spec string, lineRate standard.Rate) (carriers []standard.Subcarrier, err error) {
	if num, den, ok := parseHarmonic(spec); ok {
		return []standard.Subcarrier{{Frequency: lineRate.Times(num, den), Locked: true, ZeroLine: 1}}, nil
	}
	std, err := chooseStandard(spec)
	if err != nil {
		return nil, err
	}
	scale := lineRate.Rat()
	scale.Quo(scale, std.Raster.LineRate.Rat())
	for _, c := range std.Subcarriers() {
		if c.Locked {
			num, den := scale.Num().Int64(), scale.Denom().Int64()
			c.Frequency, c.Offset = c.Frequency.Times(num, den), c.Offset.Times(num, den)
			carriers = append(carriers, c)
		}
	}
	if len(carriers) == 0 {
		return nil, usagef("%s has no subcarrier that is locked to the line rate.\nGive --also another", std.Name)
	}
	return carriers, nil
}

func (t *tracer) genlock(ctx context.Context, run trace.Run, format string) error {
	return t.writeTable(ctx, trace.Genlock(run), format)
}

func (t *tracer) pulses(ctx context.Context, run trace.Run, format string) error {
	const linesBefore = 5
	pulses, lines := trace.Pulses{Run: run}, run.Standard.Raster.Lines
	switch format {
	case ".wav":
		return t.writeWAV(ctx, run, trace.DriveNames, pulses.Samples)
	case ".vcd":
		return t.writeText(ctx, pulses.WriteVCD)
	case ".csv":
		return t.writeText(ctx, pulses.Table().WriteCSV)
	}
	if !t.set.Changed("line") {
		t.line = lines - linesBefore
	}
	if min(t.line, t.lines) < 1 || max(t.line, t.lines) > lines {
		return usagef("--line or --lines is out of range.\nKeep both from 1 to %d", lines)
	}
	return t.writePlot(pulses.Plot(ctx, t.line, t.lines))
}

func (t *tracer) writeTable(ctx context.Context, table trace.Table, format string) error {
	if format == ".png" {
		return t.writePlot(table.Plot(ctx))
	}
	return t.writeText(ctx, table.WriteCSV)
}

func (t *tracer) writePlot(img image.Image, err error) error {
	if err != nil {
		return err
	}
	return t.writePNG(t.path, img)
}

func (t *tracer) writeText(ctx context.Context, write func(context.Context, io.Writer) error) error {
	if t.path == outfile.Stdout { // text may go to a terminal
		return write(ctx, t.out)
	}
	return outfile.Write(t.path, t.out, func(w io.Writer) error { return write(ctx, w) })
}

// sampleSource passes its samples to emit, a block at a time.
type sampleSource func(ctx context.Context, emit func([]float32) error) error

func (t *tracer) writeWAV(ctx context.Context, run trace.Run, names []string, samples sampleSource) error {
	metadata := container.Describe(run.Standard, run.Rate, pcm.S16, pcm.Volts, 1)
	metadata.StartFrame, metadata.Channels = run.Sync.StartFrame, nil
	for _, name := range names {
		metadata.Channels = append(metadata.Channels, container.Channel{Name: name, Scale: pcm.S16.FullScale()})
	}
	w, err := container.Create(container.Output{Path: t.path, Format: container.WAV, Type: pcm.S16, Metadata: metadata})
	if err != nil {
		return err
	}
	defer w.Discard()
	var codes []byte
	packer := w.NewPacker()
	err = samples(ctx, func(volts []float32) error {
		codes = packer.Append(codes[:0], volts)
		return w.Write(codes)
	})
	if err != nil {
		return err
	}
	return w.Commit()
}
