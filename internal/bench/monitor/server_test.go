package monitor

import (
	"encoding/binary"
	"encoding/json"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/standard"
)

func get(s *Server, target string, headers ...string) *httptest.ResponseRecorder {
	r, w := httptest.NewRequest("GET", "http://127.0.0.1:8625"+target, nil), httptest.NewRecorder()
	for i := 0; i < len(headers); i += 2 {
		if r.Header.Set(headers[i], headers[i+1]); headers[i] == "Host" {
			r.Host = headers[i+1]
		}
	}
	s.ServeHTTP(w, r)
	return w
}

func newGenerator(t testing.TB) *Server {
	s, err := NewGenerator(Settings{Standard: "pal", Pattern: "bars"})
	require.NoError(t, err)
	return s
}

// frame returns the parts of an answer, and its view.
func frame(t *testing.T, s *Server, query string) (parts map[string][]byte, v view) {
	w := get(s, "/api/frame?"+query)
	require.Equal(t, http.StatusOK, w.Code, "%s: %s", query, w.Body.String()[:min(w.Body.Len(), 200)])
	text, err := w.Body.ReadBytes('\n')
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(text, &v))
	pixels := func(name string, depth int) []byte { return w.Body.Next(depth * v.Sizes[name][0] * v.Sizes[name][1]) }
	parts = map[string][]byte{
		"picture": pixels("picture", 4), "waveform": pixels("waveform", 1), "vectors": pixels("vectors", 1),
	}
	parts["line"] = w.Body.Bytes()
	return parts, v
}

func TestOnlyOurOwnPageIsAnswered(t *testing.T) {
	s := newGenerator(t)
	for _, c := range []struct {
		code    int
		target  string
		headers []string
	}{
		{200, "/", nil},
		{200, "/api/setup", []string{
			"Host", "localhost:9000", "Origin", "http://localhost:9000", "Sec-Fetch-Site", "same-origin",
		}},
		{200, "/", []string{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Mode", "navigate"}},
		{403, "/", []string{"Host", "elsewhere.example:8625"}},
		{403, "/", []string{"Host", "localhost.elsewhere.example"}},
		{403, "/api/setup", []string{"Origin", "http://elsewhere.example"}},
		{403, "/api/setup", []string{"Origin", "http://127.0.0.1:8000"}},
		{403, "/api/setup", []string{"Origin", "null"}},
		{403, "/api/setup", []string{"Sec-Fetch-Site", "same-site", "Sec-Fetch-Mode", "no-cors"}},
		{403, "/api/setup", []string{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Mode", "navigate"}},
		{404, "/server.go", nil},
		{404, "/%2e%2e/server.go", nil},
	} {
		w := get(s, c.target, c.headers...)
		assert.Equal(t, c.code, w.Code, c)
		assert.Contains(t, w.Header().Get("Content-Security-Policy"), "default-src 'self'")
	}
}

func TestThePageFetchesNothingAndMakesNoMarkup(t *testing.T) {
	names, err := fs.Glob(page, "page/*.[hjc]*")
	require.NoError(t, err)
	require.NotEmpty(t, names)
	for _, name := range names {
		text, err := page.ReadFile(name)
		require.NoError(t, err)
		forbidden := regexp.MustCompile(`https?:|["'(]//|(inner|outer|Adjacent)HTML|eval\(`)
		assert.Empty(t, forbidden.FindAllString(string(text), -1), name)
	}
}

func TestBadRequestsAreExplained(t *testing.T) {
	s := newGenerator(t)
	for query, says := range map[string]string{
		"frame=-1":                                            "no frame",
		"frame=0&standard=x":                                  "no standard",
		"frame=0&standard=pal&pattern=x":                      "no pattern",
		"frame=0&standard=pal&pattern=bars&rate=1":            "too slow",
		"frame=0&standard=pal&pattern=bars&crystal-ppm=NaN":   "",
		"frame=0&standard=pal&pattern=bars&method=comb":       "choose from",
		"frame=0&standard=nbtv&pattern=bars&impair=gain=-100": "",
	} {
		w := get(s, "/api/frame?"+query)
		assert.Equal(t, http.StatusUnprocessableEntity, w.Code, query)
		assert.Contains(t, w.Body.String(), says, query)
	}
}

func TestTracesAreTheSignals(t *testing.T) {
	parts, v := frame(t, newGenerator(t), "frame=2&line=100&standard=pal&pattern=bars&impair=gain=-20")
	screen, line := v.Screen, make([]float32, len(parts["line"])/4)
	_, err := binary.Decode(parts["line"], binary.LittleEndian, line)
	require.NoError(t, err)
	across := func(microseconds float64) float64 { return (microseconds - screen.From) / (screen.To - screen.From) }
	for at, millivolts := range map[float64]float64{2: -240, 14: 560} {
		assert.InDelta(t, millivolts, line[int(across(at)*float64(len(line)))], 0.5)
		width, height := v.Sizes["waveform"][0], v.Sizes["waveform"][1]
		for y := range height {
			level := screen.High - (float64(y)+0.5)/float64(height)*(screen.High-screen.Low)
			if parts["waveform"][y*width+int(across(at)*float64(width))] > 0 {
				assert.InDelta(t, millivolts, level, 4)
			}
		}
	}
	// Red of the EBU bars is 332 mV at 103.5°, and 0.8 of that here.
	size := v.Sizes["vectors"][0]
	x, y := int(float64(size)/2*(1-0.8*77.4/screen.Radius)), int(float64(size)/2*(1-0.8*322.8/screen.Radius))
	assert.Greater(t, parts["vectors"][y*size+x], byte(240))
	assert.Zero(t, parts["vectors"][(y-20)*size+x])
}

func TestEveryRasterIsShown(t *testing.T) {
	s, seen := newGenerator(t), map[int]bool{}
	for _, std := range standard.All() {
		if seen[std.Raster.Lines] {
			continue
		}
		seen[std.Raster.Lines] = true
		parts, v := frame(t, s, "frame=3&pattern=bars&standard="+std.Name)
		assert.EqualValues(t, 3, v.Frame, std.Name)
		assert.Len(t, parts["picture"], 4*v.Sizes["picture"][0]*v.Sizes["picture"][1], std.Name)
		assert.NotContains(t, v.Rows, 0, std.Name)
	}
}

func BenchmarkFrame(b *testing.B) {
	s := newGenerator(b)
	for n := 0; b.Loop(); n++ {
		require.Equal(b, http.StatusOK, get(s, "/api/frame?standard=pal&pattern=testcard&frame="+strconv.Itoa(n)).Code)
	}
}
