package monitor

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

// browser is headless Chromium, driven by the WebDriver protocol.
type browser struct {
	*testing.T
	session string
}

type object = map[string]any

func newBrowser(t *testing.T) *browser {
	testkit.Need(t, "chromium")
	binary, err := exec.LookPath("chromium")
	require.NoError(t, err)
	driver := testkit.Command(t, "chromedriver", "--port=0")
	driver.Cancel = func() error { return nil } // the session is ended first, below
	driver.WaitDelay = 10 * time.Second
	out, err := driver.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, driver.Start())
	t.Cleanup(func() { _, _ = driver.Process.Kill(), driver.Wait() })
	b := &browser{T: t}
	for lines := bufio.NewScanner(out); b.session == "" && lines.Scan(); {
		if m := regexp.MustCompile(`successfully on port (\d+)`).FindStringSubmatch(lines.Text()); m != nil {
			b.session = "http://127.0.0.1:" + m[1] + "/session"
		}
	}
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--disable-dev-shm-usage",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // it will not start as root otherwise
	}
	var started struct{ SessionID string }
	b.call("POST", "", object{"capabilities": object{"alwaysMatch": object{
		"goog:chromeOptions": object{"binary": binary, "args": args}, "goog:loggingPrefs": object{"browser": "SEVERE"},
	}}}, &started)
	b.session += "/" + started.SessionID
	t.Cleanup(func() { b.call("DELETE", "", object{}, nil) })
	return b
}

func (b *browser) call(method, path string, body, result any) {
	b.Helper()
	var sent bytes.Buffer
	if body != nil {
		require.NoError(b, json.NewEncoder(&sent).Encode(body))
	}
	request, err := http.NewRequest(method, b.session+path, &sent)
	require.NoError(b, err)
	response, err := (&http.Client{Timeout: time.Minute}).Do(request)
	require.NoError(b, err)
	defer response.Body.Close() //nolint:errcheck // it is only read
	text, err := io.ReadAll(response.Body)
	require.NoError(b, err)
	require.Equal(b, http.StatusOK, response.StatusCode, "%s: %s", path, text)
	require.NoError(b, json.Unmarshal(text, &struct{ Value any }{result}))
}

func (b *browser) open(url string, width, height int) {
	b.resize(width, height)
	b.call("POST", "/url", object{"url": url}, nil)
}

func (b *browser) resize(width, height int) {
	b.call("POST", "/goog/cdp/execute", object{
		"cmd":    "Emulation.setDeviceMetricsOverride",
		"params": object{"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false},
	}, nil)
}

// value evaluates a JavaScript expression, in which $ finds an element by its id.
func (b *browser) value(expression string) (result any) {
	b.Helper()
	script := "const $ = id => document.getElementById(id); return " + expression
	b.call("POST", "/execute/sync", object{"script": script, "args": []any{}}, &result)
	return result
}

// await waits for an expression to be true.
func (b *browser) await(expression string) {
	b.Helper()
	limit := time.Now().Add(30 * time.Second)
	for ; b.value("!!("+expression+")") != true; time.Sleep(50 * time.Millisecond) {
		if time.Now().After(limit) {
			b.Fatalf("%s never came true; the page says:\n%s", expression, b.value("document.body.innerText"))
		}
	}
}

// Keys of the WebDriver protocol.
const (
	enter, escape, selectAll = "\ue007", "\ue00c", "\ue009a\ue000"
	left, right, down        = "\ue012", "\ue014", "\ue015"
)

// press types into an element, as a user without a mouse would.
func (b *browser) press(selector, keys string) {
	b.Helper()
	var found map[string]string
	b.call("POST", "/element", object{"using": "css selector", "value": selector}, &found)
	for _, id := range found {
		b.call("POST", "/element/"+id+"/value", object{"text": keys}, nil)
	}
}

// screenshot saves one in the folder that CVBSGEN_SCREENSHOTS names, if any.
func (b *browser) screenshot(name string) {
	if folder := os.Getenv("CVBSGEN_SCREENSHOTS"); folder != "" {
		var png []byte
		b.call("GET", "/screenshot", nil, &png)
		require.NoError(b, os.WriteFile(filepath.Join(folder, name+".png"), png, 0o600))
	}
}
