package instrument

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/standard"
)

// code is the wave in ten bits with a sign.
func code(i int) int { return int(math.Round(1000*wave(i))) - 200 }

func assertCodes(t *testing.T, r *Recording, offset int) {
	t.Helper()
	x := levels(t, r, 0)
	require.Len(t, x, count)
	for i, got := range x {
		require.EqualValues(t, code(i)+offset, got, "sample %d", i)
	}
}

func TestWords(t *testing.T) {
	each := func(heading, format string, offset, mask int) string {
		return rows(heading, func(i int) string { return fmt.Sprintf(format, (code(i)+offset)&mask, i) })
	}
	const mif = "DEPTH = 3000;\nWIDTH = 10;\nADDRESS_RADIX = HEX;\nDATA_RADIX = UNS;\nCONTENT BEGIN\n"
	const coe = "; a comment\nmemory_initialization_radix=2;\nmemory_initialization_vector=\n"
	for name, c := range map[string]struct {
		text   string
		offset int
	}{
		"decimal, after a reset": {each("   x\n   x\n   X\n", "%4[1]d", 512, -1), 512},
		"zeros in a reset":       {each(strings.Repeat("0\n", 300), "%[1]d", 512, -1), 512},
		"decimal with a sign":    {each("VCD info: dumpfile opened\n", "%5[1]d", 0, -1), 0},
		"two's complement":       {each("", "%[1]d", 0, 1023), 0},
		"hexadecimal":            {each("// 0x00000000\nxxx\n", "%03[1]x", 512, -1), 512},
		"signed hexadecimal":     {each("/* from\nthe bench */\n@0\n", "%03[1]X // %[2]d", 0, 1023), 0},
		"binary":                 {each("xxxxxxxxxx\n", "%010[1]b", 512, -1), 512},
		"mif":                    {each(mif, "%[2]x : %[1]d;", 512, -1) + "END;\n", 512},
		"coe":                    {each(coe, "%010[1]b,", 512, -1) + ";\n", 512},
	} {
		t.Run(name, func(t *testing.T) {
			r := open(t, []byte(c.text), Source{})
			assertCodes(t, r, c.offset)
			assert.Equal(t, 10, r.Type.Bits())
			assert.Nil(t, r.Scales)
		})
	}
	_, err := tryOpen(t, []byte(each("", "%[1]d", 512, -1)), Source{Bits: 8})
	assert.ErrorContains(t, err, "takes more than 8 bits")
	_, err = tryOpen(t, []byte(each("", "%03[1]x", 512, -1)+"@ffff\n012\n"), Source{})
	assert.ErrorContains(t, err, "leave a gap")
}

// dump has only the changes of a vector, on a clock of 25 MHz.
func dump(declarations string) string {
	head := "$timescale 1 ps $end\n$scope module bench $end\n$var wire 1 ! clk $end\n" + declarations +
		"$upscope $end\n$enddefinitions $end\n#0\n$dumpvars\nbx \"\nb0 #\n$end\n"
	return rows(head, func(i int) string {
		text := fmt.Sprintf("#%d\n1!\nb%b #", 40_000*(i+3), i%1000)
		if i == 0 || code(i) != code(i-1) {
			text += fmt.Sprintf("\nb%b \"", code(i)+512)
		}
		return text
	}) + fmt.Sprintf("#%d\n", 40_000*(count+3))
}

func TestAValueChangeDump(t *testing.T) {
	text := dump("$var reg 10 \" dac [9:0] $end\n$var reg 10 # x [9:0] $end\n")
	for _, s := range []Source{{}, {Variable: "bench.dac"}, {Rate: standard.NewRate(rate, 1)}} {
		r := open(t, []byte(text), s)
		assert.Equal(t, "25000000", r.Rate.String())
		assertCodes(t, r, 512)
	}
	unscaled := []byte(strings.Replace(text, "1 ps", "1s", 1))
	assert.True(t, open(t, unscaled, Source{}).Rate.IsZero())
	for _, data := range [][]byte{unscaled, []byte(text)} {
		r := open(t, data, Source{Rate: standard.NewRate(27e6, 1)})
		assert.Equal(t, "27000000", r.Rate.String())
		assertCodes(t, r, 512)
	}
	assert.EqualValues(t, 2*count, open(t, []byte(text), Source{Rate: standard.NewRate(2*rate, 1)}).Samples)
	_, err := tryOpen(t, []byte(strings.Replace(text, " dac ", " out ", 1)), Source{})
	assert.ErrorContains(t, err, "the video may be bench.out")
}
