//go:build !purego

package lanes

import "golang.org/x/sys/cpu"

//go:generate go run -C ../../../dsp/asm . -lanes -pkg lanes -out ../../internal/separation/lanes/kernels_amd64.s -stubs ../../internal/separation/lanes/kernels_amd64.go

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// Each function here does the work of its portable twin, or reports that it cannot.

func affineFast(m Matrix, dst, src Column, bias []float32, floor float32) bool {
	if hasAVX2 {
		affineAVX2(&dst.Vectors[0][0], &src.Vectors[0][0], dst.Stride, src.Stride, m.Columns,
			m.Weights[:m.Rows*m.Columns], bias, floor)
	}
	return hasAVX2
}

func accumulateFast(m Matrix, dst, src Column) bool {
	if hasAVX2 {
		accumulateAVX2(&dst.Vectors[0][0], &src.Vectors[0][0], dst.Stride, src.Stride, m.Columns,
			m.Weights[:m.Rows*m.Columns])
	}
	return hasAVX2
}

func logPowerFast(dst, re, im []Vector, floor float32) bool {
	if hasAVX2 {
		logPowerAVX2(&dst[0][0], &re[0][0], &im[0][0], len(dst)*Count, floor)
	}
	return hasAVX2
}

func weighFast(re, im, x []Vector) bool {
	if hasAVX2 {
		weighAVX2(&re[0][0], &im[0][0], &x[0][0], len(x)*Count)
	}
	return hasAVX2
}

// whole returns how many of the samples of a line the assembly takes.
func whole(dst []float32) int {
	if !hasAVX2 {
		return 0
	}
	return len(dst) &^ 7
}

// Each of these does what it can, from the first sample on, and returns how many samples that was.

func distanceFast(dst []float32, a, b [2][]float32, m *[4]float32) int {
	n := whole(dst)
	if n > 0 {
		distanceAVX2(dst[:n], a[0], a[1], b[0], b[1], m[0], m[1], m[2], m[3])
	}
	return n
}

func leastFast(dst, a, b []float32) int {
	n := whole(dst)
	if n > 0 {
		leastAVX2(dst[:n], a, b)
	}
	return n
}

func productFast(dst, a, b []float32) int {
	n := whole(dst)
	if n > 0 {
		productAVX2(dst[:n], a, b)
	}
	return n
}

func shareFast(dst, a, b []float32) int {
	n := whole(dst)
	if n > 0 {
		shareAVX2(dst[:n], a, b)
	}
	return n
}

func towardFast(dst, a, b []float32) int {
	n := whole(dst)
	if n > 0 {
		towardAVX2(dst[:n], a, b)
	}
	return n
}
