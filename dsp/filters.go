package dsp

// These are the portable kernels of the resampler. Their usual lengths are
// spelled out, which spares the inner loop and its bounds checks.

func dot8(w, x *[8]float32) float32 {
	return w[0]*x[0] + w[1]*x[1] + w[2]*x[2] + w[3]*x[3] + w[4]*x[4] + w[5]*x[5] + w[6]*x[6] + w[7]*x[7]
}

// dot returns the scalar product of two slices whose length is a multiple of 8.
func dot(a, b []float32) (sum float32) {
	for i := 0; i+8 <= len(a); i += 8 {
		sum += dot8((*[8]float32)(a[i:i+8]), (*[8]float32)(b[i:i+8]))
	}
	return sum
}

// phaseOf returns the phase of a position.
func phaseOf(position int64) int { return int(uint64(uint32(position)) * phases >> fractionBits) }

func (r *Resampler) resample(dst, src []float32, position, step int64) {
	weights := r.weights
	switch r.taps {
	case 8:
		for i := range dst {
			p, first := 8*phaseOf(position), position>>fractionBits
			dst[i] = dot8((*[8]float32)(weights[p:p+8]), (*[8]float32)(src[first:first+8]))
			position += step
		}
	case 16:
		for i := range dst {
			p, first := 16*phaseOf(position), position>>fractionBits
			w, x := weights[p:p+16:p+16], src[first:first+16:first+16]
			dst[i] = dot8((*[8]float32)(w), (*[8]float32)(x)) + dot8((*[8]float32)(w[8:]), (*[8]float32)(x[8:]))
			position += step
		}
	default:
		for i := range dst {
			dst[i] = dot(r.phase(position), src[position>>fractionBits:])
			position += step
		}
	}
}

// resamplePair loads each weight once for both signals.
func (r *Resampler) resamplePair(dst, src [2][]float32, position, step int64) {
	weights, taps := r.weights, r.taps
	u, v, outU, outV := src[0], src[1][:len(src[0])], dst[0], dst[1][:len(dst[0])]
	for i := range outU {
		p, first := taps*phaseOf(position), int(position>>fractionBits)
		w := (*[8]float32)(weights[p : p+8])
		a, b := dot8(w, (*[8]float32)(u[first:first+8])), dot8(w, (*[8]float32)(v[first:first+8]))
		if taps > 8 {
			w = (*[8]float32)(weights[p+8 : p+16])
			a, b = a+dot8(w, (*[8]float32)(u[first+8:first+16])), b+dot8(w, (*[8]float32)(v[first+8:first+16]))
		}
		outU[i], outV[i] = a, b
		position += step
	}
}

// convolve is for a step of one sample. It keeps eight weights in registers
// while it passes over the whole output.
func convolve(dst, src, weights []float32) {
	clear(dst)
	for ; len(weights) >= 8 && len(dst) > 0; weights, src = weights[8:], src[8:] {
		w0, w1, w2, w3 := weights[0], weights[1], weights[2], weights[3]
		w4, w5, w6, w7 := weights[4], weights[5], weights[6], weights[7]
		for i := range dst {
			x := (*[8]float32)(src[i : i+8])
			dst[i] += w0*x[0] + w1*x[1] + w2*x[2] + w3*x[3] + w4*x[4] + w5*x[5] + w6*x[6] + w7*x[7]
		}
	}
}
