package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/cvbsgen/cvbsgen/internal/file/settings"
)

func writeConfig(t *testing.T, path string, lines ...string) {
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
	write(t, path, []byte(strings.Join(lines, "\n")+"\n"))
}

// configured returns the flags that a command line ends up with, without running the command.
func configured(t *testing.T, line string) map[string]string {
	t.Helper()
	root := newRoot(&console{limitThreads: func(int) int { return 0 }})
	flags := map[string]string{}
	for _, command := range root.Commands() {
		command.RunE = func(command *cobra.Command, _ []string) error {
			command.Flags().Visit(func(f *pflag.Flag) { flags[f.Name] = f.Value.String() })
			return nil
		}
	}
	root.SetArgs(strings.Fields(line))
	require.NoError(t, root.Execute(), line)
	delete(flags, configFlag)
	return flags
}

func TestConfigGivesTheSamplesOfTheCommandLine(t *testing.T) {
	inTempDir(t)
	writeConfig(t, "a.tti", "PN,10000", "OL,1,One")
	writeConfig(t, "b.tti", "PN,20000", "OL,1,Two")
	for _, c := range []struct{ file, flags string }{
		{"standard = 'ntsc'\nrate = 13.5e6", "-s ntsc -r 13.5M"},
		{"rate = 16_000_000\nvits = true\nvitc = false", "-r 16M --vits"},
		{"rate = '4fsc'\nvitc = true\nvitc_lines = [10, 12]", "--vitc --vitc-lines 10,12"},
		{"vitc = '10:00:00:00'\nStart_Frame = 0x10", "--vitc=10:00:00:00 --start-frame 16"},
		{"standard = 'secam'\nluma-notch = false", "-s secam --luma-notch=false"},
		{"impair = ['noise=30', 'hum=20']\nseed = 7", "--impair noise=30 --impair hum=20 --seed 7"},
		{"crystal-ppm = -5.5\ncold-start = true\nquiet = true", "--crystal-ppm -5.5 --cold-start -q"},
		{"rf = 'i'\nrate = 16e6\nchannel = 36\noffset = -2e6", "--rf i -r 16M --channel 36 --offset -2M"},
		{
			"teletext = ['a.tti', 'b.tti']\nteletext-clock = 18:30:00",
			"--teletext a.tti --teletext b.tti --teletext-clock 18:30:00",
		},
	} {
		writeConfig(t, "a.toml", "frames = 1", "output = '-'", c.file)
		want := must(t, "generate -n 1 -o - "+c.flags)
		assert.True(t, slices.Equal(want, must(t, "generate --config a.toml")), c.file)
	}
	assert.True(t, slices.Equal(must(t, "generate --config a.toml --vitc=01:00:00"),
		must(t, "--config a.toml generate --vitc 01:00:00")))
}

func TestConfigTakesEveryFlagOfEveryCommand(t *testing.T) {
	inTempDir(t)
	for _, command := range configurable(newRoot(new(console))) {
		for _, f := range slices.Concat(flagsIn(command.LocalFlags()), flagsIn(command.InheritedFlags())) {
			if slices.Contains(commandLineOnly, f.Name) {
				continue
			}
			value := "5"
			if f.Value.Type() == "bool" {
				value = "true"
			}
			line := command.Name() + map[string]string{
				"decode": " a.wav", "measure": " a.wav", "scope": " a.wav", "trace": " pulses", "list": " patterns",
			}[command.Name()]
			writeConfig(t, "a.toml", f.Name+" = "+value)
			want := configured(t, line+" --"+f.Name+"="+value)
			require.Contains(t, want, f.Name)
			assert.Equal(t, want, configured(t, line+" --config a.toml"), line)
		}
	}
}

func TestConfigIsOverruled(t *testing.T) {
	inTempDir(t)
	writeConfig(t, "later.toml", "duration = 00:01:30")
	for _, c := range []struct{ file, line, want string }{
		{"rate = 16e6\nvits = true", "generate -r 20M --vits=false", "generate -r 20M --vits=false"},
		{"frames = 3", "generate -d 1s", "generate -d 1s"},
		{"duration = 5", "trace pulses -n 2", "trace pulses -n 2"},
		{"channel = 36\nrf = 'i'", "stream --frequency 500M", "stream --rf i --frequency 500M"},
		{"rf = 'i'", "generate --invert=false", "generate --rf i --invert=false"},
		{"impair = ['vhs', 'hum=9']", "generate --impair noise=30", "generate --impair noise=30"},
		{"pattern = 'ramp'\nfit = 'cover'", "generate a.png", "generate --fit cover"},
		{"decoder = 'x'\nhtml = 'a'\nyc = true", "qualify --export b", "qualify --export b --yc"},
		{"frames = 3\nyc = true\n[stream]\nduration = 5\ngain = 3", "stream", "stream --yc -d 5s --gain 3"},
		{"frames = 3\n[stream]\nduration = 5\ngain = 3", "generate", "generate -n 3"},
		{"vitc = true\nimpair = 'vhs'\n[stream]\nvitc = false\nimpair = []", "stream", "stream"},
		{"stream.gain = 3\ngenerate = {frames = 2}", "stream", "stream --gain 3"},
		{"stream.gain = 3\ngenerate = {frames = 2}", "generate", "generate -n 2"},
		{"[generate]\nframes = 3\nyc = true", "generate --config later.toml", "generate --yc -d 90s"},
	} {
		writeConfig(t, "a.toml", c.file)
		assert.Equal(t, configured(t, c.want), configured(t, "--config a.toml "+c.line), c.file)
	}
}

func TestConfigKnowsOnlyRealConflicts(t *testing.T) {
	inTempDir(t)
	root := newRoot(new(console))
	lines := map[string]string{
		"generate": "generate -o a.wav", "stream": "stream --device fl2k",
		"trace": "trace pulses -o a.csv", "qualify": "qualify",
	}
	values := map[string]string{"invert": "true", "yc": "true", "rf": "i"}
	for name, pairs := range rivalFlags {
		command, _, err := root.Find([]string{name})
		require.NoError(t, err)
		for _, pair := range pairs {
			for rival := range strings.FieldsSeq(pair[1]) {
				line := lines[name]
				if rival == "channel" {
					line += " --rf i"
				}
				for _, flag := range []string{pair[0], rival} {
					require.NotNil(t, command.Flag(flag), flag)
					value, special := values[flag]
					if !special {
						value = "5"
					}
					line += fmt.Sprintf(" --%s=%s", flag, value)
				}
				assert.Contains(t, try(nil, line).errors, "conflict", line)
			}
		}
	}
}

func TestConfigPathsAreRelativeToTheFile(t *testing.T) {
	inTempDir(t)
	home, err := os.UserHomeDir()
	require.NoError(t, err)
	for _, c := range []struct{ command, key, value, want string }{
		{"generate", "output", "a.wav", "in/a.wav"},
		{"generate", "output", "-", "-"},
		{"generate", "output", "/a.wav", "/a.wav"},
		{"generate", "output", "~/a.wav", filepath.Join(home, "a.wav")},
		{"generate", "genlock", "../a.wav", "in/../a.wav"},
		{"generate", "teletext", "pages", "in/pages"},
		{"generate", "captions", "a.srt", "in/a.srt"},
		{"generate", "sound", "Tone:440", "Tone:440"},
		{"generate", "sound", "none", "none"},
		{"generate", "sound", "tone.wav", "in/tone.wav"},
		{"generate", "sound", "./tone", "in/./tone"},
		{"generate", "wss", "auto", "auto"},
		{"generate", "vitc", "10:00:00", "10:00:00"},
		{"decode a.wav", "wss", "auto", "in/auto"},
		{"decode a.wav", "sound", "tone", "in/tone"},
		{"decode a.wav", "vitc", "-", "-"},
		{"qualify", "export", "suite", "in/suite"},
		{"qualify", "out-name", "out.png", "out.png"},
		{"qualify", "decoder", "mine {in}", "mine {in}"},
		{"qualify", "decoder", `./mine {in} "a b"`, "'in/./mine' '{in}' 'a b'"},
	} {
		writeConfig(t, "in/a.toml", fmt.Sprintf("%s = '%s'", c.key, c.value))
		assert.Equal(t, c.want, configured(t, c.command+" --config in/a.toml")[c.key], c)
	}
	writeConfig(t, "in/a.toml", "frames = 1", "output = 'a.wav'")
	must(t, "generate --config in/a.toml")
	must(t, "generate --config in/a.toml -o b.wav")
	assert.FileExists(t, "in/a.wav")
	assert.FileExists(t, "b.wav")
}

func TestConfigInAnyEncoding(t *testing.T) {
	inTempDir(t)
	const text = "# card\r\npattern = \"testcard:Köln\"\r\n"
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	require.NoError(t, err)
	for _, saved := range []string{text, "\ufeff" + text, wide} {
		write(t, "a.toml", []byte(saved))
		assert.Equal(t, map[string]string{"pattern": "testcard:Köln"}, configured(t, "generate --config a.toml"))
	}
	legacy, err := charmap.Windows1252.NewEncoder().String(text)
	require.NoError(t, err)
	write(t, "a.toml", []byte(legacy))
	r := try(nil, "generate --config a.toml -n 1 -o -")
	assert.Contains(t, r.errors, "a.toml is not Unicode")
	assert.True(t, slices.Equal(must(t, "generate -p testcard:Köln -n 1 -o -"), r.out))
}

func TestConfigErrorsGiveTheLine(t *testing.T) {
	inTempDir(t)
	const generate = "generate -o a.wav"
	write(t, "film.srt", []byte("precious"))
	for _, c := range []struct{ line, file, says string }{
		{generate, "standrd = 'pal'", "a.toml:3: there is no key \"standrd\".\nDid you mean standard?"},
		{generate, "[stream]\ndevise = 'fl2k'", "a.toml:4: there is no key \"devise\".\nDid you mean device?"},
		{generate, "r = '16M'", "Did you mean rate?"},
		{generate, "noise = 30", `impair = ["noise=VALUE"]`},
		{generate, "input = 'a.png'", "on the command line"},
		{generate, "xyzzyxyzzy = 1", "generate --help-all"},
		{generate, "device = 'fl2k'", "a.toml:3: generate has no flag --device.\nMove the key under [stream]."},
		{generate, "[strem]", "a.toml:3: there is no table \"strem\".\nDid you mean stream?"},
		{generate, "[impair]\nnoise = 30", "a.toml:3: impair is a flag, not a table"},
		{generate, "[stream.a]", "a.toml:3: [stream] cannot hold"},
		{generate, "[[stream]]", "a.toml:3: a table cannot be repeated"},
		{generate, "config = 'b.toml'", "a.toml:3: config cannot be set in a file"},
		{generate, "start-frame = 1\nstart_frame = 2", "a.toml:4: start-frame is already set on line 3"},
		{generate, "seed = 1\nseed = 2", "a.toml:4: this is not valid TOML"},
		{generate, "rate = 13.5M", "a.toml:3: this is not valid TOML"},
		{generate, `captions = "C:\users"`, "single quotes"},
		{generate, `captions = "subs\new.srt"`, "a.toml:3: the path \"subs\\new.srt\" has a control character"},
		{generate, "frames = 2.5", "a.toml:3: --frames cannot be \"2.5\""},
		{generate, "vits = 'yes'", "a.toml:3: --vits cannot be \"yes\""},
		{generate, "sound = true", "a.toml:3: sound cannot be true"},
		{generate, "rate = ['16M']", "a.toml:3: rate takes one value"},
		{generate, "impair = [['vhs']]", "a.toml:3: an array can hold only"},
		{generate, "seed = 1\nstandard = 'nstc'", "\"nstc\" (a.toml:4 sets standard).\nDid you mean ntsc?"},
		{generate, "rate = 48e3", "(a.toml:3 sets rate)"},
		{generate, "impair = ['vhs', 'noise=loud']", "(a.toml:3 sets impair)"},
		{generate, "frames = 1\nduration = 1", "(a.toml:3 sets frames, a.toml:4 sets duration)"},
		{generate + " -s nstc", "seed = 1", "(with the settings in a.toml)"},
		{"decode a.wav", "captions = 'film.srt'", "a.toml:3: decode would overwrite film.srt"},
	} {
		writeConfig(t, "a.toml", "# two lines", "", c.file)
		checkRefusals(t, []refusal{{c.line + " --config a.toml", exitUsage, c.says}})
	}
	writeConfig(t, "a.toml", "teletext = 'gone.tti'")
	write(t, "huge.toml", make([]byte, settings.MaxSize+1))
	write(t, "deep.toml", []byte("impair = "+strings.Repeat("[", settings.MaxSize-9)))
	checkRefusals(t, []refusal{
		{generate + " --config a.toml", exitFailure, "(a.toml:1 sets teletext)"},
		{generate + " --config gone.toml", exitFailure, "gone.toml cannot be read"},
		{generate + " --config huge.toml", exitFailure, "limit of 64 KiB"},
		{generate + " --config deep.toml", exitUsage, "deep.toml:1: "},
		{generate + " --config -", exitUsage, "Name a TOML file"},
	})
}
