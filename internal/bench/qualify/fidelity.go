package qualify

import (
	"image"
	"math"
	"math/cmplx"

	"github.com/mjibson/go-dsp/fft"
	"github.com/mjibson/go-dsp/window"
)

// Perfect is the PSNR, in decibels, that stands for no error at all.
const Perfect = 100

// fidelity gathers the differences between true pictures and decoded ones.
type fidelity struct {
	squares, samples [2]float64 // of luma, and of chroma
	similarity       float64
	windows          float64
}

// inside returns the part of a true picture that is scored, in whole blocks of SSIM.
func (s *renderer) inside() image.Rectangle {
	return image.Rect((int(s.x(margin))+3)&^3, (s.y(margin)+3)&^3, int(s.x(1-margin))&^3, s.y(1-margin)&^3)
}

func (f *fidelity) add(truth, got *frame, r image.Rectangle) {
	for i, want := range truth.planes {
		kind := min(i, 1)
		left, right := r.Min.X>>kind, r.Max.X>>kind
		for y := r.Min.Y; y < r.Max.Y; y++ {
			row := got.planes[i].row(y)[left:right]
			for x, v := range want.row(y)[left:right] {
				f.squares[kind] += float64((v - row[x]) * (v - row[x]))
			}
			f.samples[kind] += float64(len(row))
		}
	}
	for y := r.Min.Y; y+ssimWindow <= r.Max.Y; y += ssimWindow / 2 {
		for x := r.Min.X; x+ssimWindow <= r.Max.X; x += ssimWindow / 2 {
			f.similarity, f.windows = f.similarity+ssim(truth.planes[0], got.planes[0], x, y), f.windows+1
		}
	}
}

func (f *fidelity) psnr(kind int) float64 {
	return min(10*math.Log10(255*255*f.samples[kind]/f.squares[kind]), Perfect)
}

// meanSquare returns the error of luma and chroma together.
func (f *fidelity) meanSquare() float64 {
	return (f.squares[0] + f.squares[1]) / (f.samples[0] + f.samples[1])
}

const ssimWindow = 8

// ssim returns the structural similarity of Wang and others (2004) in one square window.
func ssim(p, q plane, left, top int) float64 {
	const n, c1, c2 = ssimWindow * ssimWindow, 0.01 * 0.01 * 255 * 255, 0.03 * 0.03 * 255 * 255
	var sumA, sumB, squares, products float64
	for y := top; y < top+ssimWindow; y++ {
		row := q.row(y)[left:][:ssimWindow]
		for x, v := range p.row(y)[left:][:ssimWindow] {
			a, b := float64(v), float64(row[x])
			sumA, sumB, squares, products = sumA+a, sumB+b, squares+a*a+b*b, products+a*b
		}
	}
	a, b := sumA/n, sumB/n
	variances, covariance := (squares-n*(a*a+b*b))/(n-1), (products-n*a*b)/(n-1)
	return (2*a*b + c1) * (2*covariance + c2) / ((a*a + b*b + c1) * (variances + c2))
}

// bandwidth returns the frequency, in cycles a pixel, at which a sweep has first lost half of
// its amplitude, or the sweep's highest.
func bandwidth(truth, got plane, r image.Rectangle) (frequency float64) {
	const size, band, faint = 1024, 6, 0.01
	var want, have []complex128
	for p, spectrum := range map[*plane]*[]complex128{&truth: &want, &got: &have} {
		across, _ := plane{p.width, r.Dy(), p.codes[r.Min.Y*p.width:]}.profiles()
		slopes := make([]float64, size) // which leave no step at the ends
		for x, w := range window.Hann(r.Dx()) {
			slopes[x] = min(8*w, 1) * (across[r.Min.X+x+1] - across[r.Min.X+x])
		}
		*spectrum = fft.FFTReal(slopes)
	}
	var strongest float64
	for k := band; k < size/2; k++ {
		var power float64
		var passed complex128
		for j := k - band; j <= k+band; j++ {
			power, passed = power+real(want[j]*cmplx.Conj(want[j])), passed+have[j]*cmplx.Conj(want[j])
		}
		strongest = max(strongest, power)
		if power < faint*strongest || k > 8*band && cmplx.Abs(passed) < power/2 {
			break
		}
		frequency = float64(k) / size
	}
	return frequency
}
