package standard_test

import (
	"encoding/json"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/standard"
)

func lookup(t *testing.T, name string) standard.Standard {
	s, err := standard.Lookup(name)
	require.NoError(t, err)
	return s
}

func TestParseRate(t *testing.T) {
	ntsc := lookup(t, "ntsc")
	for text, want := range map[string]string{
		"13500000": "13500000", "13.5e6": "13500000", "13.5M": "13500000",
		"13.5MHz": "13500000", "13.5 mhz": "13500000",
		"48k": "48000", "315M/22": "157500000/11", "0.1G": "100000000", ".5M": "500000", "14318181.8": "71590909/5",
		"20MS/s": "20000000", "20 Msps": "20000000", "1GSa/s": "1000000000",
		"13,5M": "13500000", "17,734 MHz": "17734000",
		"13,500,000": "13500000", "13.500.000": "13500000", "13 500 000 Hz": "13500000",
		"44,100": "44100", "13.500": "27/2",
		"44,1k": "44100", "4 x fsc": "157500000/11", "3,5fsc": "137812500/11",
		"4fsc": "157500000/11", "8FSC": "315000000/11", "3.5fsc": "137812500/11",
	} {
		rate, err := ntsc.ParseRate(text)
		require.NoError(t, err, text)
		assert.Equal(t, want, rate.String(), text)
	}
	for _, text := range []string{
		"", "13.5MM", "M", "-5M", "0", "0fsc", "fsc", "1/0", "1e99", "1e-30", "0x10", "NaN", "1/2/3",
		"1_00", "4,433M", "13,500k", "1,2,3", "20MS",
	} {
		_, err := ntsc.ParseRate(text)
		assert.ErrorContains(t, err, fmt.Sprintf("%q", text))
	}
}

func TestLookupKnowsOtherNames(t *testing.T) {
	for want, names := range map[string][]string{
		"pal": {"PAL-I", "PAL-BG", "PAL B/G", "pal_dk", "576i"}, "pal-m": {"palm", "PAL M"}, "pal-n": {"PAL-Nc"},
		"pal-60": {"PAL60"}, "ntsc": {"NTSC-M", "480i"}, "ntsc-443": {"NTSC 4.43"}, "ntsc-j": {"NTSCJ"},
		"secam": {"SECAM-L", "secam-d/k"}, "ntsc-240p": {"240p"}, "pal-288p": {"288p"},
	} {
		for _, name := range names {
			assert.Equal(t, want, lookup(t, name).Name, name)
		}
	}
	for _, name := range []string{"", "-", "480p", "625", "pal-x", "ntsc-i", "1080i"} {
		_, err := standard.Lookup(name)
		assert.Error(t, err, name)
	}
}

func FuzzParseRate(f *testing.F) {
	for _, seed := range []string{"13.5MHz", "315M/22", "4fsc", "1e-9", "99999999999999999999.9e99k/.1"} {
		f.Add(seed)
	}
	pal := standard.All()[0]
	f.Fuzz(func(t *testing.T, text string) {
		rate, err := pal.ParseRate(text)
		if err != nil {
			return
		}
		assert.Positive(t, rate.Hertz())
		stored, err := json.Marshal(rate)
		require.NoError(t, err)
		var again standard.Rate
		require.NoError(t, json.Unmarshal(stored, &again))
		assert.Equal(t, rate, again)
	})
}

func TestTheZeroRateIsHarmless(t *testing.T) {
	for _, r := range []standard.Rate{
		{}, standard.NewRate(1, 0), standard.NewRate(-1, 2), standard.NewRate(5, 1).Times(1, 0),
	} {
		assert.True(t, r.IsZero())
		assert.Zero(t, r.Hertz())
		assert.Equal(t, "0", r.String())
	}
}

func TestLookup(t *testing.T) {
	assert.Equal(t, "pal-m", lookup(t, "PAL-M").Name)
	_, err := standard.Lookup("mac")
	assert.ErrorContains(t, err, "choose from pal, ")

	lookup(t, "pal").QAM.VSwitch[0] = 7
	assert.Equal(t, 1, lookup(t, "pal").QAM.VSwitch[0], "a caller's changes stay its own")
	for _, s := range standard.All() {
		assert.NoError(t, s.Validate(), s.Name)
		assert.NoError(t, s.CheckRate(s.DefaultRate), s.Name)
	}
}

func TestPeaks(t *testing.T) {
	assert.InDelta(t, 0.9334, float64(lookup(t, "pal").Peak()), 0.0005)
	assert.InDelta(t, 130.8, float64(lookup(t, "ntsc").Peak()/standard.IRE), 0.1)
	assert.InDelta(t, 0.7, float64(lookup(t, "mono-625").Peak()), 1e-12)
}

func TestFrames(t *testing.T) {
	assert.EqualValues(t, 25, lookup(t, "pal").Raster.Frames(time.Second))
	assert.EqualValues(t, 107892, lookup(t, "ntsc").Raster.Frames(time.Hour))
	assert.EqualValues(t, 1, lookup(t, "ntsc").Raster.Frames(time.Millisecond))
}

func TestTheSECAMLowPassMeetsItsMask(t *testing.T) {
	mask, _ := lookup(t, "secam").ChromaFilter()
	assert.InDelta(t, 1, mask.Gain(0), 0)
	assert.Greater(t, mask.Gain(1.3e6), 0.708)
	assert.Less(t, mask.Gain(3.5e6), 0.0316)
}

func Example() {
	ntsc, _ := standard.Lookup("ntsc")
	rate, _ := ntsc.ParseRate("4fsc")
	fmt.Println(rate, "Hz is", rate.Hertz(), "at", ntsc.Raster.FrameRate(), "frames a second")
	// Output: 157500000/11 Hz is 14.3181818 MHz at 30000/1001 frames a second
}
