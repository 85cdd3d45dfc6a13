// Asm generates the AVX2 kernels of packages dsp and lanes. It is a module of its own so
// that users of cvbsgen do not depend on avo. Run it with go generate ./... .
//
// Every kernel works on whole vectors, of which there is at least one, and
// trusts its caller for the bounds.
package main

import (
	"flag"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive,staticcheck // avo is written to be read as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive,staticcheck // the same
	"github.com/mmcloughlin/avo/reg"
)

const (
	lanes      = 8 // float32s in a vector
	floatSize  = 4
	vectorSize = lanes * floatSize
)

func main() {
	forLanes := flag.Bool("lanes", false, "generate the kernels of package lanes")
	flag.Parse()
	ConstraintExpr("!purego")
	if *forLanes {
		lanesKernels()
	} else {
		dspKernels()
	}
	Generate()
}

func dspKernels() {
	vectorKernels()
	resampleKernels()
	carrierKernels()
	codeKernels()
	sidebandKernels()
}

// kernel begins a function that lets none of its slices escape.
func kernel(name, signature string) {
	TEXT(name, NOSPLIT, signature)
	Pragma("noescape")
}

func base(param string) reg.Register { return Load(Param(param).Base(), GP64()) }

func length(param string) reg.Register { return Load(Param(param).Len(), GP64()) }

// broadcast returns a vector with a 32-bit parameter in every lane.
func broadcast(param string) reg.VecVirtual {
	at, err := Param(param).Resolve()
	if err != nil {
		panic(err)
	}
	y := YMM()
	VBROADCASTSS(at.Addr, y)
	return y
}

func load(from Mem) reg.VecVirtual {
	y := YMM()
	VMOVUPS(from, y)
	return y
}

// at returns the address of sample i of a slice whose samples have a size.
func at(slice, i reg.Register, size uint8) Mem { return Mem{Base: slice, Index: i, Scale: size} }

// forEach repeats body for i from 0 up to n, in steps.
func forEach(label string, n reg.Register, step int, body func(i reg.Register)) {
	i := GP64()
	XORQ(i, i)
	Label(label)
	body(i)
	ADDQ(U8(step), i)
	CMPQ(i, n)
	JL(LabelRef(label))
}

func done() {
	VZEROUPPER()
	RET()
}
