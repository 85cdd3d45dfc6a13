package wiener

import (
	"math"
	"math/cmplx"

	"github.com/cvbsgen/cvbsgen/internal/separation/lanes"
)

// The transform is separable, and each step of it is a matrix whose transpose undoes it.
//
// Across and down, it has a sine window, whose squares add up to 1 where tiles overlap, and bins at
// half a cycle more than whole numbers. A steady level then shows only in the bins next to it.
var (
	across, acrossBack = acrossMatrix(), acrossMatrix().Transposed()
	inTime, inTimeBack = timeMatrix(), timeMatrix().Transposed()
	downBasis          = [2][binsDown][tileLines]complex64{downFor(0), downFor(1)}
)

func turn(cycles float64) complex128 { return cmplx.Rect(1, 2*math.Pi*cycles) }

func sineWindow(i, n int) float64 { return math.Sin(math.Pi * (float64(i) + 0.5) / float64(n)) }

// acrossMatrix takes pixels to the real parts of the bins, and then the imaginary parts.
func acrossMatrix() lanes.Matrix {
	m := lanes.NewMatrix(2*binsAcross, tileWidth)
	for k := range binsAcross {
		for x := range tileWidth {
			z := turn(-(float64(k) + 0.5) * float64(x) / tileWidth)
			size := sineWindow(x, tileWidth) / math.Sqrt(binsAcross)
			m.Set(k, x, float32(size*real(z)))
			m.Set(binsAcross+k, x, float32(size*imag(z)))
		}
	}
	return m
}

// downFor returns the transform down a tile, for the field that has its even rows or its odd ones.
// Taking each line at its true height makes the two fields of a still picture agree.
func downFor(parity int) (basis [binsDown][tileLines]complex64) {
	const rows = 2 * tileLines
	for q := range basis {
		for y := range basis[q] {
			row := 2*y + parity
			size := complex(sineWindow(row, rows)/math.Sqrt(binsDown), 0)
			basis[q][y] = complex64(size * turn(-(float64(q)-(binsDown-1)/2.0)*float64(row)/rows))
		}
	}
	return basis
}

// setDown makes the two matrices for one field of a row of tiles. Both have real and imaginary parts
// in turn. They take the carrier's phase out of each line and put it back, so that chroma lies around
// the origin however the lines were timed. back is multiplied by a weight.
func setDown(forth, back lanes.Matrix, parity int, carriers []complex64, weight float32) {
	for q := range binsDown {
		for y, carrier := range carriers[:tileLines] {
			b := downBasis[parity][q][y]
			re, im := real(b)*real(carrier)+imag(b)*imag(carrier), imag(b)*real(carrier)-real(b)*imag(carrier)
			setComplex(forth, q, y, re, im)
			setComplex(back, y, q, weight*re, -weight*im)
		}
	}
}

func setComplex(m lanes.Matrix, row, column int, re, im float32) {
	m.Set(2*row, 2*column, re)
	m.Set(2*row, 2*column+1, -im)
	m.Set(2*row+1, 2*column, im)
	m.Set(2*row+1, 2*column+1, re)
}

// timeMatrix is a plain Fourier transform, with all the real parts before the imaginary ones.
func timeMatrix() lanes.Matrix {
	m := lanes.NewMatrix(2*Fields, 2*Fields)
	for k := range Fields {
		for t := range Fields {
			z := complex64(turn(-float64(k*t)/Fields) / complex(math.Sqrt(Fields), 0))
			m.Set(k, t, real(z))
			m.Set(k, Fields+t, -imag(z))
			m.Set(Fields+k, t, imag(z))
			m.Set(Fields+k, Fields+t, real(z))
		}
	}
	return m
}

// trust is the weight of a tile's estimate for each of its fields. The transform joins the last
// field to the first, so that motion makes it worst at the ends.
func trust(t int) float32 { return float32(sineWindow(t, Fields) * sineWindow(t, Fields)) }
