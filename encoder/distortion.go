package encoder

import (
	"math/cmplx"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/vbi/vits"
	"github.com/cvbsgen/cvbsgen/standard"
)

// distortion is the gain and phase of chroma at each level of luma. Nil is none.
type distortion [distortionSteps + 1]complex64

const (
	distortionSteps           = 512
	lowestLuma, highestLuma   = -0.25, 1.0 // volts
	distortionStepsInEachVolt = distortionSteps / (highestLuma - lowestLuma)
)

func newDistortion(std standard.Standard, f Faults) *distortion {
	if f.ChromaGain == 0 && f.ChromaPhase == 0 && f.DifferentialGain == 0 && f.DifferentialPhase == 0 {
		return nil
	}
	top := std.Levels.White
	if set, ok := vits.For(std); ok {
		top = set.TopTread()
	}
	d := new(distortion)
	for i := range d {
		x := (lowestLuma + float64(i)/distortionStepsInEachVolt) / float64(top)
		gain := (1 + f.ChromaGain) * max(1+f.DifferentialGain*x, 0)
		d[i] = complex64(cmplx.Rect(gain, f.ChromaPhase.Radians()+f.DifferentialPhase.Radians()*x))
	}
	return d
}

// apply distorts the amplitudes of the subcarrier's sine and cosine.
func (d *distortion) apply(signals [2][]float32, luma []float32) {
	if d == nil {
		return
	}
	u, v := signals[0][:len(luma)], signals[1][:len(luma)]
	for i, level := range luma {
		x := (level - lowestLuma) * distortionStepsInEachVolt
		k := min(max(int(x), 0), distortionSteps-1)
		x -= float32(k)
		step := d[k+1] - d[k]
		re, im := real(d[k])+x*real(step), imag(d[k])+x*imag(step)
		u[i], v[i] = re*u[i]-im*v[i], im*u[i]+re*v[i]
	}
}

// delayed returns the instants at which to read a signal so that it comes late.
func delayed(t dsp.Timebase, delay float64) dsp.Timebase {
	t.Start -= delay
	return t
}
