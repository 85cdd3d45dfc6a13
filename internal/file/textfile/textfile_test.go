package textfile_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
)

func TestAStrayByteDoesNotSpoilUTF8(t *testing.T) {
	for data, want := range map[string]string{
		"déjà vu, caf\xe9":          "déjà vu, café",
		"\x81\x83café":              "\u0081\u0083café",
		"\xc4\x94 caf\xe9 \x93\xe0": "Ä” café “à", // Windows-1252, with a sequence of UTF-8 by chance
	} {
		assert.Equal(t, want, textfile.Decode("f", []byte(data)).Text())
	}
}

func TestSubstitutesAreInTheSet(t *testing.T) {
	ascii := func(r rune) bool { return r < 0x80 }
	for r, want := range map[rune]string{'é': "e", 'ǿ': "o", '…': "...", '½': "1/2", '―': "-", '♫': "?", '경': "?"} {
		assert.Equal(t, want, textfile.Substitute(r, ascii), string(r))
	}
}
