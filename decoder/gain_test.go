package decoder_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
)

func TestASyncOrABurstThatIsTooSmallIsOverruled(t *testing.T) {
	for says, change := range map[string]func(*testkit.Textbook){
		"sync is only 50 %": func(b *testkit.Textbook) { b.Sync /= 2 },
		"sync is only 75 %": func(b *testkit.Textbook) { b.Sync *= 0.75 },
		"the burst is 70 %": func(b *testkit.Textbook) { b.Burst *= 0.7 },
		"the burst is 50 %": func(b *testkit.Textbook) { b.Burst /= 2 },
		"^$":                func(b *testkit.Textbook) { b.Burst, b.ChromaGain = b.Burst/2, 0.5 },
	} {
		for _, b := range []testkit.Textbook{testkit.TextbookPAL(), testkit.TextbookNTSC()} {
			change(&b)
			got := decode(t, b.Samples(12e6, 1), 12e6, decoder.Options{Black: new(b.Black / b.White)})
			assertBars(t, got.last(), 12, 1)
			assert.Regexp(t, says, got.warnings)
		}
	}
}

func TestWhiteOverItsLevelIsKeptWhereTheBurstAgreesWithSync(t *testing.T) {
	b := testkit.TextbookPAL()
	b.Colours = [][3]float64{{1.3, 1.3, 1.3}}
	got := decode(t, b.Samples(12e6, 1), 12e6, decoder.Options{})
	assert.InDelta(t, 1.3, barColour(got.last(), 4, 100, 101, 1).Y, 0.005)
	assert.Empty(t, got.warnings)
}

func TestTheGainThatWhiteHasSetHoldsThroughADarkScene(t *testing.T) {
	b := testkit.TextbookPAL()
	b.Sync /= 2
	x := b.Samples(12e6, 1)
	b.Colours = [][3]float64{{0.3, 0.3, 0.3}}
	got := decode(t, append(x, b.Samples(12e6, 2)...), 12e6, decoder.Options{})
	assert.InDelta(t, 0.3, barColour(got.last(), 4, 100, 101, 1).Y, 0.003)
}

func impaired(t *testing.T, name string, frames int64, faults encoder.Faults) []float32 {
	opts := encoder.Options{Rate: hertz(consoleRate), Frames: frames, Faults: faults}
	enc, err := encoder.New(lookup(t, name), patternFor(t, name, "bars"), opts)
	require.NoError(t, err)
	x := make([]float32, enc.Len())
	_, err = enc.Read(x)
	require.NoError(t, err)
	return x
}

func TestColourSurvivesFaultsOfTheTimeBase(t *testing.T) {
	for what, faults := range map[string]encoder.Faults{
		"lines that are stretched": {Jitter: 50e-9},
		"a head switch":            {HeadSwitch: 15e-6, ColourUnder: true},
		"a tape's wow":             {Wow: 0.005, WowFrequency: 5, ColourUnder: true},
		"pause":                    {Pause: true, HeadSwitch: 2e-6, ColourUnder: true},
	} {
		for _, name := range []string{"pal", "ntsc-j"} {
			got := decode(t, impaired(t, name, 3, faults), consoleRate, decoder.Options{})
			require.GreaterOrEqual(t, len(got.frames), 2, what)
			for _, f := range got.frames {
				assert.Less(t, rowError(f, 1, true), 3.0, "%s, %s", name, what)
			}
		}
	}
	b := testkit.TextbookNTSC()
	b.Jitter = 50e-9
	got := decode(t, b.Samples(consoleRate, 1), consoleRate, decoder.Options{})
	assert.Less(t, rowError(got.last(), 1, true), 3.0, "lines that are only displaced")
}

func TestOurMachinesComeBackNamedOrNot(t *testing.T) {
	for _, std := range standard.Machines() {
		t.Run(std.Name, func(t *testing.T) {
			t.Parallel()
			x := impaired(t, std.Name, 3, encoder.Faults{})
			for _, given := range []*standard.Standard{nil, &std} {
				got := decode(t, x, consoleRate, decoder.Options{Standard: given})
				require.Len(t, got.frames, 3)
				assert.Empty(t, got.gaps)
				for _, f := range got.frames {
					assert.Less(t, rowError(f, 1, std.QAM != nil), 1.5, "named: %v", given != nil)
				}
			}
		})
	}
}
