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
