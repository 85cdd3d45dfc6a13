package vbi

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/vbi/timecode"
	"github.com/cvbsgen/cvbsgen/standard"
)

func span(first, last int) (lines []int) {
	for line := first; line <= last; line++ {
		lines = append(lines, line)
	}
	return lines
}

func withVITC(c *Config)     { c.VITC = new(timecode.Code) }
func withCaptions(c *Config) { c.Captions = "a.scc" }
func withWSS(c *Config)      { c.WSS = Auto }
func withTeletext(c *Config) { c.Teletext.Paths = []string{"a.tti"} }

func TestTheLinesOfEachService(t *testing.T) {
	teletextLines := append(span(7, 22), span(320, 335)...)
	for _, c := range []struct {
		name, service  string
		enable         func(*Config)
		usual, allowed []int
	}{
		{"pal", vitcName, withVITC, []int{19, 21, 332, 334}, append(span(6, 22), span(319, 335)...)},
		{"ntsc", vitcName, withVITC, []int{14, 16, 277, 279}, append(span(10, 20), span(273, 283)...)},
		{"ntsc", captionsName, withCaptions, []int{21}, []int{21}},
		{"pal", wssName, withWSS, []int{23}, []int{23}},
		{"pal", teletextName, withTeletext, teletextLines, teletextLines},
	} {
		settings := config(t, c.name)
		c.enable(&settings)
		assert.False(t, settings.Empty())
		assert.Equal(t, c.usual, linesOf(t, settings, c.service), c.service)
		r, err := roomFor(settings.Standard, c.service)
		require.NoError(t, err)
		allowed := slices.DeleteFunc(span(0, 626), func(line int) bool { return !r.allowed.Has(line) })
		assert.Equal(t, c.allowed, allowed, c.service)
	}
}

func linesOf(t *testing.T, c Config, service string) []int {
	s, err := c.schedule()
	require.NoError(t, err)
	lines := s.linesOf(service)
	return append(lines[0], lines[1]...)
}

func TestTeletextTakesTheLinesThatAreLeft(t *testing.T) {
	c := config(t, "secam")
	withVITC(&c)
	withTeletext(&c)
	c.VITS = true
	assert.Equal(t, []int{16, 20, 22, 329, 333, 335}, linesOf(t, c, teletextName))
	c.Teletext.Lines = []int{16, 22}
	assert.Equal(t, []int{16, 22, 329, 335}, linesOf(t, c, teletextName))
	for line, says := range map[int]string{
		15: "SECAM's field identification", 17: "the test signals", 19: "time code",
		23: "choose from 7-22 and 320-335", 329: "no line in one of the fields",
	} {
		c.Teletext.Lines = []int{line}
		assert.ErrorContains(t, c.Check(), says)
	}
	c.Teletext.Lines, c.NoFieldIdent = []int{15}, true
	assert.NoError(t, c.Check())
}

func TestWhatAStandardOrARateCannotCarry(t *testing.T) {
	for _, c := range []struct {
		name, other string
		enable      func(*Config)
		lowest      int64 // twice the waveform's bandwidth
	}{
		{"pal", "405", withVITC, 8e6}, {"ntsc", "pal", withCaptions, 6.6e6},
		{"pal", "ntsc", withWSS, 10e6}, {"pal", "ntsc", withTeletext, 1.65 * 6.9375e6},
	} {
		settings := config(t, c.name)
		c.enable(&settings)
		settings.Rate = standard.NewRate(c.lowest+1, 1)
		assert.NoError(t, settings.Check())
		settings.Rate = standard.NewRate(c.lowest-1, 1)
		assert.ErrorContains(t, settings.Check(), "too slow")
		settings.Standard = config(t, c.other).Standard
		assert.ErrorContains(t, settings.Check(), "cannot carry")
	}
}
