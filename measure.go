package cvbsgen

import (
	"cmp"

	"github.com/cvbsgen/cvbsgen/internal/bench/measure"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/standard"
)

// The result of [Measure]. As JSON it is what cvbsgen measure --json prints.
type (
	// Report has the Standard that was found, Pass, and lists of Measurements and Pulses.
	Report = measure.Report
	// Measurement has a Name and a Unit; and a Value, Nominal, Tolerance and Pass,
	// each of which is nil where there is none.
	Measurement = measure.Measurement
	// Pulse is one half line of the vertical interval, as Expected and as Found.
	Pulse = measure.Pulse
)

// MeasureOptions says how to measure.
type MeasureOptions struct {
	// Duration is how much of the signal to read; 0 means one second.
	Duration standard.Seconds
	// Tolerances is "broadcast", for the figures of the signal's standard, or "consumer", which
	// asks whether an ordinary set will lock and show colour. Empty means the former, unless
	// the signal was opened as one of [standard.Machines].
	Tolerances string
}

// Measure measures a signal and compares it with its standard. A signal that is out of
// tolerance is no error: see Report.Pass.
func Measure(s *Signal, opts MeasureOptions) (*Report, error) {
	var tolerances measure.Tolerances
	if opts.Tolerances != "" {
		var err error
		if tolerances, err = setting.Choose("kind of tolerances", opts.Tolerances, measure.AllTolerances); err != nil {
			return nil, err
		}
	}
	video, err := s.Video()
	if err != nil {
		return nil, err
	}
	d, file := video.description, video.File()
	if d.tuner != nil {
		_ = d.tuner.Listen(nil) // the report says so if there is no sound
	}
	rx, err := receiver.New(video, d.rate, receiver.Options{Standard: d.standard, Black: file.Black})
	if err != nil {
		return nil, err
	}
	how := measure.Options{
		Calibrated: d.calibrated, Duration: cmp.Or(opts.Duration, 1), Tuner: d.tuner,
		Recorded: cmp.Or(file.Rate, s.Rate()), Tolerances: tolerances,
	}
	if d.file != nil && d.file.Instrument() != nil {
		found := d.file.Instrument()
		if how.Probed = found.Scales != nil; d.file.opts.Rate.IsZero() {
			how.RateDoubt = found.RateDoubt
		}
	}
	return measure.Measure(rx, how)
}
