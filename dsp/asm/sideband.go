package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive,staticcheck // avo is written to be read as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive,staticcheck // the same
	"github.com/mmcloughlin/avo/reg"
)

func sidebandKernels() {
	sideband()
	interleave()
}

// sideband works outwards from the middle tap, which is the first sample of
// middle, on four vectors at a time.
func sideband() {
	const vectors = 4
	kernel("sidebandAVX2", "func(i, q, middle, weights []float32)")
	outI, outQ, middle, weights, count := base("i"), base("q"), base("middle"), base("weights"), length("weights")
	forEach("loop", length("i"), vectors*lanes, func(n reg.Register) {
		var sumsI, sumsQ [vectors]reg.VecVirtual
		for v := range vectors {
			sumsI[v], sumsQ[v] = YMM(), YMM()
			VXORPS(sumsI[v], sumsI[v], sumsI[v])
			VXORPS(sumsQ[v], sumsQ[v], sumsQ[v])
		}
		earlier, later := GP64(), GP64()
		LEAQ(at(middle, n, floatSize), earlier)
		MOVQ(earlier, later)
		forEach("taps", count, 2, func(k reg.Register) {
			even, odd := YMM(), YMM()
			VBROADCASTSS(at(weights, k, floatSize), even)
			VBROADCASTSS(at(weights, k, floatSize).Offset(floatSize), odd)
			for v := range vectors {
				a := load(Mem{Base: earlier, Disp: v * vectorSize})
				b := load(Mem{Base: later, Disp: v * vectorSize})
				sum := YMM()
				VADDPS(b, a, sum)
				VSUBPS(b, a, a)
				VFMADD231PS(sum, even, sumsI[v])
				VFMADD231PS(a, odd, sumsQ[v])
			}
			SUBQ(U8(floatSize), earlier)
			ADDQ(U8(floatSize), later)
		})
		for v := range vectors {
			VMOVUPS(sumsI[v], at(outI, n, floatSize).Offset(v*vectorSize))
			VMOVUPS(sumsQ[v], at(outQ, n, floatSize).Offset(v*vectorSize))
		}
	})
	done()
}

func interleave() {
	kernel("interleaveAVX2", "func(dst, a, b []float32)")
	dst, a, b := base("dst"), base("a"), base("b")
	forEach("loop", length("a"), lanes, func(i reg.Register) {
		x, y, low, high := load(at(a, i, floatSize)), load(at(b, i, floatSize)), YMM(), YMM()
		VUNPCKLPS(y, x, low)
		VUNPCKHPS(y, x, high)
		VPERM2F128(U8(0x20), high, low, x)
		VPERM2F128(U8(0x31), high, low, y)
		VMOVUPS(x, at(dst, i, 2*floatSize))
		VMOVUPS(y, at(dst, i, 2*floatSize).Offset(vectorSize))
	})
	done()
}
