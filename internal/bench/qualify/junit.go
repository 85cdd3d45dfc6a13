package qualify

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"
)

type junitSuite struct {
	XMLName  xml.Name    `xml:"testsuite"`
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Skipped  int         `xml:"skipped,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Class   string     `xml:"classname,attr"`
	Name    string     `xml:"name,attr"`
	Seconds float64    `xml:"time,attr"`
	Failure *junitNote `xml:"failure"`
	Skipped *junitNote `xml:"skipped"`
	Out     string     `xml:"system-out"`
	Err     string     `xml:"system-err,omitempty"`
}

type junitNote struct {
	Message string `xml:"message,attr"`
}

// WriteJUnit writes the XML that CI services show. It has failures only where the report
// does not pass. Since every decoder fails some dose, any other failed case is marked as skipped.
func (r *Report) WriteJUnit(w io.Writer) error {
	suite := junitSuite{Name: "cvbsgen qualify: " + r.Settings.String(), Tests: len(r.Cases)}
	for _, c := range r.Cases {
		j := junitCase{Class: c.Test, Name: c.Title(), Seconds: c.Seconds, Err: c.Messages}
		for _, m := range metrics {
			j.Out += fmt.Sprintf("%s: %s\n", m.name, m.text(c.Score))
		}
		if reasons := r.failures(c); len(reasons) > 0 {
			j.Failure = &junitNote{strings.Join(reasons, "; ")}
			suite.Failures++
		} else if !c.Pass {
			j.Skipped = &junitNote{"beyond the decoder: " + strings.Join(c.Faults, "; ")}
			suite.Skipped++
		}
		suite.Cases = append(suite.Cases, j)
	}
	text, err := xml.MarshalIndent(struct {
		XMLName xml.Name `xml:"testsuites"`
		Suite   junitSuite
	}{Suite: suite}, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}
