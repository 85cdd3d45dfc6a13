package pcm_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
)

func TestSpellingsOfTypes(t *testing.T) {
	for want, c := range map[string]struct{ real, iq string }{
		"s16":   {"s16 S16 i16 int16 sint16 int16_t short s16le S16_LE pcm_s16le ri16_le", "CS16 ci16_le sc16 cint16"},
		"u8":    {"u8 uint8 uint8_t uchar pcm_u8 ru8 u8be", "cu8 uc8 cuint8"},
		"s8":    {"s8 i8 int8 schar ri8", "cs8 ci8 sc8"},
		"u16":   {"u16 uint16 u16le ushort", "cu16"},
		"s24":   {"s24 int24 s24le", ""},
		"s32":   {"s32 int32 s32le", "cs32"},
		"f32":   {"f32 float float32 single f32le FLOAT_LE rf32_le", "cf32 fc32 cf32_le cfloat complex64"},
		"f64":   {"f64 double float64", "cf64 complex128"},
		"s16be": {"s16be S16_BE ri16_be", "ci16_be"},
	} {
		for wantIQ, names := range map[bool]string{false: c.real, true: c.iq} {
			for name := range strings.FieldsSeq(names) {
				got, isIQ, ok := pcm.ParseType(name)
				assert.Equal(t, []any{want, wantIQ, true}, []any{got.String(), isIQ, ok}, name)
			}
		}
	}
}

func TestNamesThatCouldMeanTwoTypesOrNone(t *testing.T) {
	for _, name := range []string{"", "16", "int", "char", "byte", "s12", "f16", "s64", "c16", "s16x"} {
		_, _, ok := pcm.ParseType(name)
		assert.False(t, ok, name)
	}
}
