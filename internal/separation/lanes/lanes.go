// Package lanes holds the vector kernels that separate luma from chroma. Those of the 3-D filter do the
// same small sums on 48 tiles at once, where transforms and the layers of a network are all products with a matrix.
package lanes

import "math"

// Count is the number of problems.
const Count = 48

// Vector holds one value of each problem.
type Vector [Count]float32

// Matrix is a linear map. It has an even number of rows, and of columns.
type Matrix struct {
	Rows, Columns int
	Weights       []float32 // row by row
}

// NewMatrix returns a matrix of zeros.
func NewMatrix(rows, columns int) Matrix { return Matrix{rows, columns, make([]float32, rows*columns)} }

// Set sets one weight.
func (m Matrix) Set(row, column int, weight float32) { m.Weights[row*m.Columns+column] = weight }

// Transposed returns the transpose.
func (m Matrix) Transposed() Matrix {
	t := NewMatrix(m.Columns, m.Rows)
	for i, weight := range m.Weights {
		t.Set(i%m.Columns, i/m.Columns, weight)
	}
	return t
}

// Column is an operand of a matrix: every Stride-th of some vectors.
type Column struct {
	Vectors []Vector
	Stride  int
}

// Dense returns the column that has all of the vectors.
func Dense(vectors []Vector) Column { return Column{vectors, 1} }

// first returns the column cut to n entries, which checks the bounds for the assembly.
func (c Column) first(n int) Column {
	_ = &c.Vectors[(n-1)*c.Stride]
	return Column{c.Vectors[:(n-1)*c.Stride+1], c.Stride}
}

// Unbounded is the floor that leaves every value as it is.
const Unbounded = -math.MaxFloat32

var noBias [Count]float32

// Multiply sets dst to m·src. m has no more than Count rows.
func (m Matrix) Multiply(dst, src Column) { m.Affine(dst, src, noBias[:], Unbounded) }

// Affine sets dst to m·src + bias, or to the floor where that is higher.
func (m Matrix) Affine(dst, src Column, bias []float32, floor float32) {
	dst, src, bias = dst.first(m.Rows), src.first(m.Columns), bias[:m.Rows]
	if !affineFast(m, dst, src, bias, floor) {
		affine(m, dst, src, bias, floor)
	}
}

func affine(m Matrix, dst, src Column, bias []float32, floor float32) {
	for row, b := range bias {
		out := &dst.Vectors[row*dst.Stride]
		for i := range out {
			out[i] = b
		}
	}
	accumulate(m, dst, src)
	for row := 0; row < m.Rows && floor != Unbounded; row++ {
		out := &dst.Vectors[row*dst.Stride]
		for i, x := range out {
			out[i] = max(x, floor)
		}
	}
}

// Accumulate adds m·src to dst.
func (m Matrix) Accumulate(dst, src Column) {
	dst, src = dst.first(m.Rows), src.first(m.Columns)
	if !accumulateFast(m, dst, src) {
		accumulate(m, dst, src)
	}
}

// accumulate takes two rows and four lanes at a time, whose sums stay in registers.
func accumulate(m Matrix, dst, src Column) {
	for row := 0; row < m.Rows; row += 2 {
		upper, lower := m.Weights[row*m.Columns:][:m.Columns], m.Weights[(row+1)*m.Columns:][:m.Columns]
		for i := 0; i <= Count-4; i += 4 {
			a, b := dst.Vectors[row*dst.Stride][i:i+4], dst.Vectors[(row+1)*dst.Stride][i:i+4]
			a0, a1, a2, a3, b0, b1, b2, b3 := a[0], a[1], a[2], a[3], b[0], b[1], b[2], b[3]
			for column, u := range upper {
				x, l := src.Vectors[column*src.Stride][i:i+4], lower[column]
				a0, a1, a2, a3 = a0+u*x[0], a1+u*x[1], a2+u*x[2], a3+u*x[3]
				b0, b1, b2, b3 = b0+l*x[0], b1+l*x[1], b2+l*x[2], b3+l*x[3]
			}
			a[0], a[1], a[2], a[3], b[0], b[1], b[2], b[3] = a0, a1, a2, a3, b0, b1, b2, b3
		}
	}
}

// The bits of a positive float32, read as a whole number, are its logarithm to base 2
// in fixed point: exactly at the powers of two, and in straight lines between.
const (
	octave  = 1 << 23
	bitsOf1 = 127 * octave
)

// LogPower sets dst to log₂(re² + im² + floor), to within 0.09. The floor is positive.
func LogPower(dst, re, im []Vector, floor float32) {
	re, im = re[:len(dst)], im[:len(dst)]
	if !logPowerFast(dst, re, im, floor) {
		logPower(dst, re, im, floor)
	}
}

func logPower(dst, re, im []Vector, floor float32) {
	for k := range dst {
		for i := range Count {
			power := re[k][i]*re[k][i] + im[k][i]*im[k][i] + floor
			dst[k][i] = float32(int32(math.Float32bits(power))-bitsOf1) / octave
		}
	}
}

// Gain returns 1/(1 + 2^x), the share of a signal in its sum with another that has 2^x times its
// power. The power of two is within 7 %.
func Gain(x float32) float32 {
	const farthest = 30
	return 1 / (1 + math.Float32frombits(uint32(int32(min(max(x, -farthest), farthest)*octave)+bitsOf1)))
}

// Weigh multiplies re and im by the Gain of x.
func Weigh(re, im, x []Vector) {
	re, im = re[:len(x)], im[:len(x)]
	if !weighFast(re, im, x) {
		weigh(re, im, x)
	}
}

func weigh(re, im, x []Vector) {
	for k := range x {
		for i := range Count {
			gain := Gain(x[k][i])
			re[k][i] *= gain
			im[k][i] *= gain
		}
	}
}
