package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive,staticcheck // avo is written to be read as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive,staticcheck // the same
	"github.com/mmcloughlin/avo/reg"
)

func codeKernels() {
	quantise("quantise16AVX2", func(dst, i reg.Register, words reg.VecVirtual) { VMOVDQU(words, at(dst, i, 2)) })
	quantise("quantise8AVX2", func(dst, i reg.Register, words reg.VecVirtual) {
		high := XMM()
		VEXTRACTI128(U8(1), words, high)
		VPACKUSWB(high, words.AsX(), high)
		VMOVDQU(high, at(dst, i, 1))
	})
	fromInt16()
}

// quantise rounds two vectors to codes, counts and saturates those out of
// range, and hands store their low bits as sixteen words.
func quantise(name string, store func(dst, i reg.Register, words reg.VecVirtual)) {
	kernel(name, "func(dst []byte, src []float32, gain, offset, low, high float32, mask uint32) (clipped int)")
	dst, src, gain, offset := base("dst"), base("src"), broadcast("gain"), broadcast("offset")
	low, high, mask, count := broadcast("low"), broadcast("high"), broadcast("mask"), YMM()
	VPXOR(count, count, count)
	forEach("loop", length("src"), 2*lanes, func(i reg.Register) {
		var codes [2]reg.VecVirtual
		for v := range codes {
			x, limited := load(at(src, i, floatSize).Offset(v*vectorSize)), YMM()
			VFMADD213PS(offset, gain, x)
			VROUNDPS(U8(0), x, x)
			VMAXPS(low, x, limited)
			VMINPS(high, limited, limited)
			VCMPPS(U8(4), limited, x, x) // not equal: all ones, which is −1
			VPSUBD(x, count, count)
			VCVTPS2DQ(limited, limited)
			VPAND(mask, limited, limited)
			codes[v] = limited
		}
		VPACKUSDW(codes[1], codes[0], codes[0])
		VPERMQ(U8(0xd8), codes[0], codes[0])
		store(dst, i, codes[0])
	})
	half, total := XMM(), GP64()
	VEXTRACTI128(U8(1), count, half)
	VPADDD(count.AsX(), half, half)
	VPHADDD(half, half, half)
	VPHADDD(half, half, half)
	VMOVD(half, total.As32())
	Store(total, ReturnIndex(0))
	done()
}

func fromInt16() {
	kernel("fromInt16AVX2", "func(dst []float32, src []byte, gain, offset float32)")
	dst, src, gain, offset := base("dst"), base("src"), broadcast("gain"), broadcast("offset")
	forEach("loop", length("dst"), lanes, func(i reg.Register) {
		x := YMM()
		VPMOVSXWD(at(src, i, 2), x)
		VCVTDQ2PS(x, x)
		VFMADD213PS(offset, gain, x)
		VMOVUPS(x, at(dst, i, floatSize))
	})
	done()
}
