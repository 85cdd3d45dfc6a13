package dsp

// Sine is the best fit of Level + real(Phasor)·sin θ + imag(Phasor)·cos θ to
// some samples, so that the angle of Phasor is their lead over θ.
type Sine struct {
	Level  float64
	Phasor complex128
	// Power is the variance of the samples, which is |Phasor|²/2 for a pure tone.
	Power float64
}

// FitSine fits a steady tone to x by least squares, which needs no whole number
// of cycles. The phasor is zero if the samples cannot determine it.
func FitSine(x []float32, tone Tone) Sine {
	if len(x) == 0 {
		return Sine{}
	}
	var sumX, sumS, sumC, xx, xs, xc, ss, sc float64
	z, step := turn(tone.Phase), turn(tone.Frequency)
	for _, sample := range x {
		v, s, c := float64(sample), imag(z), real(z)
		sumX, sumS, sumC = sumX+v, sumS+s, sumC+c
		xx, xs, xc, ss, sc = xx+v*v, xs+v*s, xc+v*c, ss+s*s, sc+s*c
		z *= step
	}
	// With the means taken out, two equations are left.
	n := float64(len(x))
	cc := n - ss - sumC*sumC/n
	xs, xc, ss, sc = xs-sumX*sumS/n, xc-sumX*sumC/n, ss-sumS*sumS/n, sc-sumS*sumC/n
	fit := Sine{Level: sumX / n, Power: max(xx-sumX*sumX/n, 0) / n}
	if det := ss*cc - sc*sc; det > 1e-3*n*n {
		a, b := (xs*cc-xc*sc)/det, (xc*ss-xs*sc)/det
		fit.Level, fit.Phasor = fit.Level-(a*sumS+b*sumC)/n, complex(a, b)
	}
	return fit
}
