package monitor

import (
	"fmt"
	"net/http/httptest"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/standard"
)

func serve(t testing.TB, s *Server, err error) string {
	require.NoError(t, err)
	server := httptest.NewServer(s)
	t.Cleanup(server.Close)
	return server.URL
}

// reading is an expression that is true once a measurement is near a value.
func reading(name string, value, within float64) string {
	return fmt.Sprintf(`Math.abs($("reading-%s")?.cells[1].textContent - %g) < %g`, name, value, within)
}

// pixel is an expression that is true once a point in a canvas, given as fractions, has about a colour.
func pixel(id string, x, y float64, r, g, b int) string {
	return fmt.Sprintf(`(c => c.getContext("2d").getImageData(%g * c.width, %g * c.height, 1, 1).data.slice(0, 3)`+
		`.every((v, i) => Math.abs(v - [%d, %d, %d][i]) < 6))($("%s"))`, x, y, r, g, b, id)
}

func TestThePageInABrowser(t *testing.T) {
	b := newBrowser(t)
	t.Run("the readings follow the controls", func(t *testing.T) { driveGenerator(&browser{t, b.session}) })
	t.Run("a file is stepped through", func(t *testing.T) { stepThroughFile(&browser{t, b.session}) })
}

func driveGenerator(b *browser) {
	s, err := NewGenerator(Settings{Standard: "pal", Pattern: "bars"})
	b.open(serve(b, s, err), 1600, 1000)
	b.await(reading("line_frequency", 15625, 0.01) + ` && $("frame").value > 40`)
	b.await(pixel("picture", 0.2, 0.5, 191, 191, 0))
	assert.Contains(b, b.value(`$("waveform-caption").textContent`), "all lines")
	b.screenshot("pal")
	b.press("#play", enter)

	b.press("#standard", "ntsc")
	b.await(reading("line_frequency", 15734.27, 0.01) +
		` && $("summary").textContent.includes("ntsc at 14.3181818 MHz")`)
	b.press("#value-noise", selectAll+"31dB"+enter)
	b.await(reading("signal_to_noise", 31, 0.5))
	b.press("#crystal", selectAll+"150"+enter)
	b.await(`$("reading-subcarrier_frequency")?.className == "fail"`)
	b.await(`$("command").textContent == ` +
		`"cvbsgen generate -s ntsc -p bars --impair noise=31dB --crystal-ppm 150 -o signal.wav"`)

	b.press("#crystal", selectAll+"0"+enter)
	b.press("#pattern", "testcard")
	b.press("#argument", "<b>it's</b>"+enter)
	b.press("#vits", " ")
	b.press("#line", "17")
	b.await(`$("waveform-caption").textContent.includes("line 17") && ` +
		`$("command").textContent.includes("-p 'testcard:<b>it'\\''s</b>' --vits")`)
	b.await(reading("subcarrier_frequency", 3579545.45, 1))
	b.screenshot("ntsc")
	var log []any
	b.call("POST", "/se/log", object{"type": "browser"}, &log)
	assert.Empty(b, log, "errors in the console")

	b.resize(360, 2000)
	b.await(`$("waveform").width < 360`)
	assert.Equal(b, true, b.value(`document.documentElement.scrollWidth <= 360`))
	b.screenshot("narrow")

	b.press("#value-noise", selectAll+"<i>loud</i>"+enter)
	b.await(`!$("error").hidden && $("error").textContent.includes('"<i>loud</i>" is not a number')`)
	assert.Equal(b, true, b.value(`document.querySelector("b, i") == null`))
	b.press("#impair-noise", " ")
	b.await(`$("error").hidden`)
}

// The file is black and white by turns, two frames of each.
func stepThroughFile(b *browser) {
	const name = `<img src=x onerror="document.title='lost'">.wav`
	secam, err := standard.Lookup("secam")
	require.NoError(b, err)
	signal, err := cvbsgen.GeneratePattern("bounce:80ms", cvbsgen.Config{Standard: secam, Frames: 10})
	require.NoError(b, err)
	path := filepath.Join(b.TempDir(), name)
	require.NoError(b, signal.WriteFile(b.Context(), path, cvbsgen.Format{Container: "wav"}))
	s, err := NewPlayer(b.Context(), path, cvbsgen.OpenOptions{})
	b.open(serve(b, s, err), 1100, 900)
	shows := func(frame int) {
		b.Helper()
		level := 255 * (frame / 2 % 2)
		b.await(fmt.Sprintf(`$("summary").textContent.includes("frame %d,") && `, frame) +
			pixel("picture", 0.5, 0.5, level, level, level))
	}
	shows(0)
	b.press("body", right+right)
	shows(2)
	b.press("body", left)
	shows(1)
	b.press("body", down+down)
	b.await(`$("waveform-caption").textContent.includes("line 2,")`)
	b.press("body", escape+" ")
	shows(9)
	b.await(`$("speed").textContent == "paused"` + " && " + reading("line_frequency", 15625, 0.01))
	b.press("#frame", selectAll+"7"+enter)
	shows(7)
	assert.Contains(b, b.value(`$("summary").textContent`), name)
	assert.Equal(b, true, b.value(`document.images.length == 0 && $("generator").hidden`))
	b.screenshot("file")
}
