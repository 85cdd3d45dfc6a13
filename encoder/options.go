package encoder

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/cvbsgen/cvbsgen/internal/circuit"
	"github.com/cvbsgen/cvbsgen/internal/parallel"
	"github.com/cvbsgen/cvbsgen/internal/vbi/vits"
	"github.com/cvbsgen/cvbsgen/oscillator"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// Options holds the choices that a standard leaves open. The zero Options
// gives an endless, standard signal at the standard's default rate.
type Options struct {
	Rate standard.Rate
	// SampleDelay, from 0 up to 1, takes every sample that fraction of a sample
	// later, for the phases of digital composite video. A frame must then hold a
	// whole number of samples, as at 4fsc.
	SampleDelay float64
	// StartFrame is the first frame, counted from 0. The samples are those
	// that a run from frame 0 has there, so that pieces join up.
	StartFrame int64
	// Frames is the length; 0 means for as long as the source lasts.
	Frames int64
	// Jobs is the number of goroutines; 0 means one for each processor. It
	// has no effect on the samples.
	Jobs int

	// The circuits. Clock80 and Genlock are as in [tvsync.Options]; with genlock,
	// the frames before StartFrame are run through.
	Oscillator oscillator.Tuning
	Clock80    *tvsync.Clock80
	Genlock    *tvsync.Genlock
	// OnStatus, if set, is called from Read with the circuits' first condition,
	// and with each change of it.
	OnStatus func(Status)

	// LumaBandwidth puts a low-pass filter on luma, 3 dB down there; 0 is none.
	LumaBandwidth standard.Hertz
	// LumaNotch takes the band around the subcarrier out of luma.
	LumaNotch Switch
	// NarrowQ modulates I and Q with the bandwidths of 1953, for NTSC.
	NarrowQ bool
	// NoFieldIdent leaves out the field identification of SECAM.
	NoFieldIdent bool
	// SeparateYC gives two channels: luma with sync, and chroma with burst.
	// Their sum is the composite signal.
	SeparateYC bool

	// VITS adds the insertion test signals of ITU-T J.63: lines 17, 18, 330 and 331,
	// or on 525 lines NTC-7 on 17 and 280 and VIRS on 19 and 282.
	VITS bool
	// Inserts draw on the lines too.
	Inserts []Insert
	Faults  Faults
}

// Switch turns on or off something whose default depends on the standard.
type Switch int

// The positions of a Switch. For the luma notch, Usual is on in SECAM only.
const (
	Usual Switch = iota
	On
	Off
)

// lumaBandwidths returns the range of the luma filter: 500 kHz to 10 MHz on the
// pixels of BT.601, and in proportion on others.
func lumaBandwidths(g standard.Grid) (low, high standard.Hertz) {
	unit := standard.Hertz(math.Round(float64(g.Clock.Hertz()/2700))) * 100
	return unit, 20 * unit
}

func (o Options) withDefaults(std standard.Standard) Options {
	if o.Rate.IsZero() {
		o.Rate = std.DefaultRate
	}
	o.Jobs = parallel.Jobs(o.Jobs)
	if o.LumaNotch == Usual && std.FM != nil {
		o.LumaNotch = On
	}
	return o
}

func (o Options) channels() int {
	if o.SeparateYC {
		return 2
	}
	return 1
}

// Check reports options that are out of range or do not suit a standard. New
// makes the same check.
func (o Options) Check(std standard.Standard) error {
	if err := std.Validate(); err != nil {
		return err
	}
	o = o.withDefaults(std)
	if err := std.CheckRate(o.Rate); err != nil {
		return err
	}
	wholeSamples := new(big.Rat).Quo(o.Rate.Rat(), std.Raster.FrameRate().Rat()).IsInt()
	switch low, high := lumaBandwidths(std.Raster.Grid); {
	case o.StartFrame < 0 || o.Frames < 0 || o.StartFrame > tvsync.MaxFrame || o.Frames > tvsync.MaxFrame-o.StartFrame:
		return fmt.Errorf("the run is out of range; keep it between frames 0 and %d", int64(tvsync.MaxFrame))
	case o.SampleDelay != 0 && !(0 < o.SampleDelay && o.SampleDelay < 1 && wholeSamples):
		return errors.New("a sample delay must be under one sample, " +
			"and needs a whole number of samples in a frame; use 4fsc")
	case o.Jobs < 0:
		return fmt.Errorf("%d is not a number of jobs; give 1 or more", o.Jobs)
	case o.LumaBandwidth != 0 && !(low <= o.LumaBandwidth && o.LumaBandwidth <= high):
		return fmt.Errorf("a luma bandwidth of %v is out of range; give %v to %v", o.LumaBandwidth, low, high)
	}
	if err := cmp.Or(o.checkColour(std), o.checkVITS(std), o.Faults.check(std)); err != nil {
		return err
	}
	for _, carrier := range std.Subcarriers() {
		if _, err := oscillator.New(std.Raster.LineRate, carrier, o.Oscillator); err != nil {
			return err
		}
	}
	return tvsync.Options{Clock80: o.Clock80, Genlock: o.Genlock, Recount: o.Faults.recount(std.Raster)}.Check(std)
}

func (o Options) circuits(std standard.Standard) circuit.Config {
	return circuit.Config{
		Standard: std, Rate: o.Rate, SampleDelay: o.SampleDelay, Tuning: o.Oscillator,
		Sync: tvsync.Options{
			StartFrame: o.StartFrame, Clock80: o.Clock80, Genlock: o.Genlock, Recount: o.Faults.recount(std.Raster),
		},
	}
}

func (o Options) checkColour(std standard.Standard) error {
	carriers, t := std.Subcarriers(), o.Oscillator
	crystal := oscillator.Tuning{CrystalError: t.CrystalError, Drift: t.Drift, PhaseNoise: t.PhaseNoise, Seed: t.Seed}
	var lacks string
	switch {
	case len(carriers) == 0 && o.LumaNotch == On:
		lacks = "subcarrier to notch out of luma"
	case len(carriers) == 0 && o.SeparateYC:
		lacks = "chroma for a second channel"
	case len(carriers) == 0 && t != oscillator.Tuning{Seed: t.Seed}:
		lacks = "crystal to detune or start"
	case t != crystal && !carriers[0].Locked:
		lacks = "subcarrier loop to set or start, since its crystal runs free"
	case o.NarrowQ && (std.QAM == nil || std.QAM.NarrowQ == standard.Mask{}):
		lacks = "I and Q axes, which are NTSC's"
	case o.NoFieldIdent && std.FM == nil:
		lacks = "field identification, which is SECAM's"
	default:
		return nil
	}
	return fmt.Errorf("%s has no %s; drop that option or change the standard", std.Name, lacks)
}

func (o Options) checkVITS(std standard.Standard) error {
	if _, ok := vits.For(std); o.VITS && !ok {
		return fmt.Errorf("%s has no insertion test signals, which are for 625 and 525 lines; "+
			"drop that option or change the standard", std.Name)
	}
	if least := 2 * std.Raster.Bandwidth; o.VITS && o.Rate.Hertz() < least {
		return fmt.Errorf("%v is too slow for the insertion test signals; raise the rate to %v", o.Rate.Hertz(), least)
	}
	return nil
}
