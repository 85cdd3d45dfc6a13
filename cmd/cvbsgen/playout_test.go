package main

import (
	"bytes"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSkippingKeepsTheOutputAndFailsTheRun(t *testing.T) {
	inTempDir(t)
	require.NoError(t, os.Mkdir("shows", 0o700))
	write(t, "shows/9.y4m", clip(1))
	write(t, "shows/10.y4m", clip(2)[:100])
	write(t, "shows/11.y4m", clip(2))
	write(t, "shows/notes.txt", []byte("not a programme"))
	want := must(t, "generate shows/9.y4m shows/11.y4m -s mono-625 -r 3M -o - --container raw")

	r := try(nil, "generate shows --on-error skip -s mono-625 -r 3M -o a.raw")
	assert.Equal(t, exitFailure, r.code)
	assert.Regexp(t, `^cvbsgen: shows.10.y4m: .*\nFor now it is skipped.\ncvbsgen: 1 programme could not be played`,
		r.errors)
	assert.True(t, bytes.Equal(want, read(t, "a.raw")))

	write(t, "list.m3u", []byte("shows/9.y4m\r\nshows\\11.y4m\r\n"))
	assert.True(t, bytes.Equal(want, must(t, "generate list.m3u -s mono-625 -r 3M -o - --container raw")))

	require.NoError(t, os.Mkdir("empty", 0o700))
	checkRefusals(t, []refusal{
		{"generate shows -o b.wav", 1, "10.y4m"},
		{"generate empty -o b.wav", 1, "has nothing to play"},
		{"generate shows --on-error skp -o b.wav", 2, "Did you mean skip?"},
	})
	r = try(nil, "generate empty --on-error skip -n 2 -s mono-625 -r 3M -o - --container raw")
	assert.Equal(t, exitFailure, r.code)
	assert.Contains(t, r.errors, "a card is shown")
	write(t, "card.toml", []byte(`pattern = "testcard:Off air"`))
	want = must(t, "generate --config card.toml -n 2 -s mono-625 -r 3M -o - --container raw")
	assert.True(t, bytes.Equal(want, r.out))
}
