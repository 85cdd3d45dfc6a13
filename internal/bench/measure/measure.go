// Package measure measures a signal and compares it with its standard.
package measure

import (
	"cmp"
	"errors"
	"io"

	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/receiver/tuner"
	"github.com/cvbsgen/cvbsgen/internal/vbi/vits"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Options says how to measure.
type Options struct {
	// Calibrated is true if the samples are volts. Otherwise levels can be
	// known only in proportion to sync.
	Calibrated bool
	// Duration is how much of the signal to read, rounded up to a field.
	Duration standard.Seconds
	// Tolerances is Consumer for a machine and Broadcast for any other, unless it is set.
	Tolerances Tolerances
	// Probed is set for the file of an oscilloscope or a simulator, in which blanking may be at any level.
	// RateDoubt is the fraction by which its rate may be out.
	Probed    bool
	RateDoubt float64
	// Recorded is the file's sample rate, which for I/Q may differ from the receiver's.
	Recorded standard.Rate
	// Tuner is the tuner that the signal comes through, if it was modulated.
	Tuner *tuner.Tuner
}

// instrument gathers one group of measurements, in memory that does not grow.
type instrument interface {
	add(f *receiver.Field)
	report(s *sheet)
}

// Measure reads a signal from its first line of video on.
func Measure(rx *receiver.Receiver, opts Options) (*Report, error) {
	std := rx.Standard
	if opts.Tolerances == "" {
		opts.Tolerances = map[bool]Tolerances{false: Broadcast, true: Consumer}[std.Machine != nil]
	}
	tv, err := television(std.Raster)
	if err != nil && opts.Tolerances == Consumer {
		return nil, err
	}
	levels := &levelMeter{rx: rx}
	timing := &counter{rx: rx, steps: make([]average, std.Raster.Lines)}
	phases := &phaseMeter{std: std}
	instruments := []instrument{timing, newSyncMeter(std), newPorchMeter(std), levels}
	switch {
	case std.QAM != nil:
		instruments = append(instruments, newBurstMeter(std), phases)
	case std.FM != nil:
		instruments = append(instruments, &restMeter{std: std})
	}
	bars := newBarMeter(std)
	instruments = append(instruments, &identityMeter{std: std}, bars, newNoiseMeter(std, rx.Rate))
	if set, ok := vits.For(std); ok {
		instruments = append(instruments, newEchoMeter(), newInsertionMeter(std, set))
	}

	report := &Report{Standard: std.Name, Calibrated: opts.Calibrated, Pass: true, Tolerances: opts.Tolerances}
	report.Rate = cmp.Or(opts.Recorded, rx.Rate).Hertz()
	var coloured, unnumbered bool
	for report.Duration < opts.Duration-std.Raster.LineRate.Period() {
		f, err := rx.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		for _, i := range instruments {
			i.add(f)
		}
		coloured = coloured || f.Colour > 0 && std.Sequential == nil
		unnumbered, report.Lines = f.Lines[0].Unnumbered, report.Lines+len(f.Lines)
		report.Duration += standard.Seconds(len(f.Lines)) * f.Lines[0].Period
	}
	s := newSheet(report, levels, opts)
	for _, i := range instruments {
		i.report(s)
	}
	if opts.Tuner != nil {
		rfMeter{opts.Tuner, levels, bars}.report(s)
	}
	s.hintAtLevel(s.scale)
	s.withhold(unnumbered, phases.bursts == 1)
	if opts.Tolerances == Consumer {
		s.judgeAsConsumer(tv, coloured)
	}
	if opts.Probed {
		s.allowForProbe()
	}
	s.allowForNoise()
	s.sumUp(coloured)
	return report, nil
}

func newSheet(report *Report, levels *levelMeter, opts Options) *sheet {
	s := &sheet{Report: report, std: levels.rx.Standard, scale: 1}
	s.noise, s.clockDoubt = levels.noise.mean(), opts.RateDoubt
	report.Inverted = levels.scale.mean() < 0
	if opts.Calibrated {
		s.scale = max(levels.scale.mean(), -levels.scale.mean())
	}
	return s
}
