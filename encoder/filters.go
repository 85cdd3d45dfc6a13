package encoder

import (
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// tolerance holds the error of a filter, its images included, to −60 dB.
const tolerance = 1e-3

// response is the gain of a filter without phase shift.
type response func(standard.Hertz) float64

// newFilter returns a resampler for an input at the given clock. It follows
// gain as far as pass, and is shut from stop on, or from the image of pass.
func newFilter(clock standard.Hertz, gain response, pass, stop standard.Hertz) (*dsp.Resampler, error) {
	return dsp.NewResampler(dsp.Filter{
		Response: func(f float64) complex128 { return complex(gain(standard.Hertz(f)*clock), 0) },
		Pass:     float64(pass / clock), Stop: float64(stop / clock), Tolerance: tolerance,
	})
}

// How far a filter that passes all it can is flat.
const (
	flatOfPixels  = 0.37 // of their clock: 5 MHz for luma
	flatOfSamples = 0.4  // of their rate
)

// lumaChannel passes all of the picture that the sample rate can carry.
func lumaChannel(std standard.Standard, opts Options) (c channel, err error) {
	rate, clock, gain := opts.Rate.Hertz(), std.Raster.Grid.Clock.Hertz(), lumaResponse(std, opts)
	stop := rate / 2
	if rate == clock {
		stop = clock // the samples are the pixels, which need no filter
	}
	c = channel{spacing: 1, gain: 1, traceClock: 2 * clock}
	if rate < clock/2 {
		c.traceClock = clock // ample for what will be left, and the filter is half as long
	}
	if c.pixels, err = newFilter(clock, gain, min(flatOfPixels*clock, flatOfSamples*rate), stop); err != nil {
		return c, err
	}
	if opts.LumaBandwidth != 0 || opts.LumaNotch == On || rate < 2*std.Raster.Bandwidth {
		c.traces, err = newFilter(c.traceClock, gain, min(std.Raster.Bandwidth, flatOfSamples*rate), rate/2)
	}
	return c, err
}

func lumaResponse(std standard.Standard, opts Options) response {
	const (
		lowPassOrder = 6
		// notchWidth takes 13 dB or more off SECAM's whole range of carriers.
		notchWidth = 900 * standard.Kilohertz
	)
	var centre standard.Hertz
	if std.FM != nil {
		centre = std.FM.BellCentre
	} else if std.QAM != nil {
		centre = std.QAM.Subcarrier.Frequency.Hertz()
	}
	return func(f standard.Hertz) float64 {
		gain := 1.0
		if opts.LumaBandwidth != 0 {
			gain = math.Exp2(-math.Pow(float64(f/opts.LumaBandwidth), lowPassOrder) / 2)
		}
		if x := float64((f - centre) / notchWidth); opts.LumaNotch == On {
			gain *= 1 - math.Exp(-x*x)
		}
		return gain
	}
}

// chromaChannel filters a colour difference. Waveforms need no filter, because
// their edges have been given the standard's bandwidth already.
func chromaChannel(g standard.Grid, mask standard.Mask) (c channel, err error) {
	const followed = 0.3 // of the clock: 2 MHz
	c = channel{spacing: 2, gain: 1, traceClock: g.Clock.Hertz() / 2}
	c.pixels, err = newFilter(c.traceClock, mask.Gain, followed*c.traceClock, c.traceClock)
	return c, err
}

// belowFolding steepens a chroma filter at low sample rates. There the upper
// sideband folds back at half the rate, and must not land in the pass band.
func belowFolding(mask standard.Mask, subcarrier, rate standard.Hertz) standard.Mask {
	const steepest = 1.5 // stop over pass; any steeper rings more than folding harms
	mask.Stop = min(mask.Stop, max(rate-2*subcarrier-mask.Pass, steepest*mask.Pass))
	return mask
}
