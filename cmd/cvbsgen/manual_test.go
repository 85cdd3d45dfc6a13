package main

import (
	"cmp"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/kballard/go-shellquote"
	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

// inputRecipes are the commands that make the files which the manual assumes that a reader has.
var inputRecipes = map[string]string{
	"photo.jpg":     "ffmpeg -f lavfi -i testsrc2=s=800x600 -frames 1 photo.jpg",
	"film.mp4":      "ffmpeg -f lavfi -i testsrc2=d=0.4 -f lavfi -i sine=d=0.4 film.mp4",
	"shows/":        "mkdir shows && cvbsgen generate -n 2 --picture shows/1.y4m -o /dev/null && touch shows/1.nfo",
	"logo.png":      "ffmpeg -f lavfi -i testsrc2=s=80x60 -frames 1 logo.png",
	"song.mp3":      "ffmpeg -f lavfi -i sine=d=0.2 song.mp3",
	"film.srt":      "printf %s " + shellquote.Join(subtitles) + " >film.srt",
	"pages":         "mkdir pages && printf %s " + shellquote.Join(pages) + " >pages/a.tti",
	"bars.wav":      "cvbsgen generate -n 4 -o bars.wav",
	"card.wav":      "cvbsgen generate -n 6 -p testcard -o card.wav",
	"ntsc.wav":      "cvbsgen generate -n 4 -s ntsc -o ntsc.wav",
	"reference.wav": "cvbsgen generate -s mono-625 -r 4M -d 6s -o reference.wav",
	"record.wav":    "cvbsgen generate -s baird -p testcard -o record.wav",
	"data.wav": "printf %s " + shellquote.Join(pages) + " >a.tti && " +
		"cvbsgen generate -n 4 --vitc --teletext a.tti -o data.wav",
	"scope.csv": "cvbsgen generate -q --lines 150-800 -r 25M --impair noise=46dB --container csv -o - | " +
		`awk -F, 'NR == 1 { print "x-axis,1\nsecond,Volt" } NR > 500 { printf "%.5E,%.3f\n", $1, $2 }' >scope.csv`,
	"tape.flac":   "cvbsgen generate -n 4 -s ntsc -r 8fsc -t u8 -o tape.flac",
	"capture.raw": "cvbsgen generate -n 4 -r 16M -o capture.raw",
	"capture.u8":  "cvbsgen generate -n 4 -r 40M -t u8 --container raw -o capture.u8",
	"capture.iq":  "cvbsgen generate -n 4 --rf i -r 16M -t s8 --sound tone -o capture.iq",
	"bars.sigmf":  "cvbsgen generate -n 4 --rf i -r 16M -t s8 --sound tone -o bars.sigmf",
}

// manualPages returns the text of the README and of each page, by its path in the checkout.
func manualPages(t *testing.T) map[string]string {
	texts := map[string]string{}
	for _, pattern := range []string{"README.md", "docs/*.md", "docs/*/*.md"} {
		paths, err := fs.Glob(os.DirFS(checkout), pattern)
		require.NoError(t, err)
		require.NotEmpty(t, paths, pattern)
		for _, path := range paths {
			texts[path] = strings.ReplaceAll(string(read(t, checkout+path)), "\r", "")
		}
	}
	return texts
}

// namedListing matches a fenced listing whose first line, a comment, is the name of a file.
var namedListing = regexp.MustCompile("(?s)```\\w*\n((?:# |DE,|// )(\\w+\\.(?:toml|tti|v))\n.*?)```")

// saveListings writes the files that a page shows.
func saveListings(t *testing.T, page string) {
	for _, listing := range namedListing.FindAllStringSubmatch(page, -1) {
		write(t, listing[2], []byte(listing[1]))
	}
}

// commandLines returns the indented lines of a page, outside its fenced listings.
func commandLines(page string) []string {
	return matches(`(?m)^ {4,}(\S.*)$`, regexp.MustCompile("(?s)```.*?```").ReplaceAllString(page, ""))
}

func TestEveryCommandLineOfTheManualAndTheHelp(t *testing.T) {
	testkit.Need(t, "bash", "ffmpeg", "ffprobe", "flac", "iverilog", "awk")
	scripts := map[string][]string{}
	texts := manualPages(t)
	for path, text := range texts {
		scripts[path] = commandLines(text)
	}
	eachCommand(newRoot(new(console)), func(command *cobra.Command) {
		scripts[command.CommandPath()] = matches(`(?m)^ +(\S.*)$`, command.Example)
		assert.NotEmpty(t, command.Example, command.CommandPath())
	})
	require.NotEmpty(t, scripts["README.md"])
	root, err := filepath.Abs(checkout)
	require.NoError(t, err)
	bin := t.TempDir()
	require.NoError(t, os.Symlink(self(t), filepath.Join(bin, "cvbsgen")))
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	for name, lines := range scripts {
		t.Run(name, func(t *testing.T) {
			inTempDir(t)
			saveListings(t, texts[name])
			for _, line := range lines {
				runLine(t, root, line)
			}
		})
	}
}

// runLine runs a command line of the manual, or checks it if it cannot be run here.
func runLine(t *testing.T, root, line string) {
	line, remark, _ := strings.Cut(line, " # ")
	words, err := shellquote.Split(line)
	require.NoError(t, err, line)
	switch {
	case strings.HasPrefix(remark, "needs hardware") || strings.HasPrefix(remark, "needs an idle machine"):
		checkFlags(t, root, words)
	case strings.HasPrefix(line, "go test "):
		checkTestsExist(t, root, words)
	case words[0] == "go" || strings.HasPrefix(line, "scripts/") || strings.HasPrefix(line, "sudo apt-get "):
		// These build and install, and so are CI's to run.
		ci := slices.Concat(read(t, root+"/.ci/run"), read(t, root+"/scripts/check-install"))
		assert.Contains(t, string(ci), strings.TrimPrefix(strings.Join(words[:min(len(words), 3)], " "), "sudo "))
	case strings.Contains(line, "ld-chroma-decoder") && !installed("ld-chroma-decoder"):
		t.Log("ld-chroma-decoder is not installed: ", line)
	case strings.HasPrefix(line, "cvbsgen monitor"):
		makeInputs(t, words)
		assert.Contains(t, string(startMonitor(t, strings.Join(words[2:], " "))("api/setup")), `{"`)
	case strings.HasPrefix(line, "cvbsgen qualify --") &&
		slices.Contains(words, "--decoder") && !slices.Contains(words, "--only"):
		shell(t, line+" --only bars,bits") // the whole suite is more of the same, for half a minute
	default:
		makeInputs(t, words)
		shell(t, line)
	}
}

func installed(program string) bool {
	_, err := exec.LookPath(program)
	return err == nil
}

func shell(t *testing.T, line string) {
	out, err := process(t, "bash", "-o", "pipefail", "-c", line).CombinedOutput()
	require.NoError(t, err, "%s\n%.2000s", line, out)
}

func makeInputs(t *testing.T, words []string) {
	for i, word := range words {
		made, _ := filepath.Glob(word + "*")
		if recipe, ok := inputRecipes[word]; ok && made == nil && words[i-1] != "-o" {
			shell(t, recipe)
		}
	}
}

// checkFlags parses a line that cannot be run.
func checkFlags(t *testing.T, root string, words []string) {
	if strings.HasPrefix(words[0], "scripts/") {
		assert.FileExists(t, filepath.Join(root, words[0]))
	} else if words[0] == "cvbsgen" {
		command, rest, err := newRoot(new(console)).Find(words[1:])
		require.NoError(t, err, words)
		require.NoError(t, command.ParseFlags(rest), words)
		paths, err := command.Flags().GetStringArray(configFlag)
		require.NoError(t, err)
		config := configuration{console: new(console), paths: paths}
		assert.NoError(t, config.load(command, command.Flags().Args()), words)
	}
}

// checkTestsExist stands in for a line that would run tests again which are running anyway.
func checkTestsExist(t *testing.T, root string, words []string) {
	if words[2] == "./..." {
		return
	}
	names := "Test"
	if i := max(slices.Index(words, "-run"), slices.Index(words, "-fuzz"), slices.Index(words, "-bench")); i > 0 {
		names = words[i+1]
	}
	paths, err := filepath.Glob(filepath.Join(root, words[2], "*_test.go"))
	require.NoError(t, err)
	var functions []string
	for _, path := range paths {
		functions = append(functions, matches(`(?m)^func ((?:Test|Fuzz|Benchmark)\w+)`, string(read(t, path)))...)
	}
	names, _, _ = strings.Cut(names, "/") // a subtest has no function
	for name := range strings.SplitSeq(names, "|") {
		assert.Contains(t, strings.Join(functions, " "), name, words)
	}
}

func TestEveryLinkOfTheManualLeadsSomewhere(t *testing.T) {
	texts := manualPages(t)
	for path, text := range texts {
		if name, isPage := strings.CutPrefix(path, "docs/"); isPage && name != "README.md" {
			assert.True(t, strings.Contains(texts["docs/README.md"], "("+name+")"), "the index lacks %s", path)
		}
		for _, link := range matches(`(?:\]\(|src=")([^:)"]+)[)"]`, text) {
			file, anchor, _ := strings.Cut(link, "#")
			target := filepath.ToSlash(filepath.Join(filepath.Dir(path), cmp.Or(file, filepath.Base(path))))
			_, err := os.Stat(checkout + target)
			assert.NoError(t, err, "%s: %s", path, link)
			if anchor != "" {
				headings := regexp.MustCompile(`[^\w\n #-]`).ReplaceAllString(strings.ToLower(texts[target]), "")
				anchors := matches(`(?m)^#+-(.*)$`, strings.ReplaceAll(headings, " ", "-"))
				assert.Contains(t, anchors, anchor, "%s: %s", path, link)
			}
		}
	}
}
