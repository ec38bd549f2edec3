package spelling

import (
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// fillers are the words in a date that say nothing more.
const fillers = " t st nd rd th of at de del er kl um uhr 年 月 日 년 월 일 mon tue tues wed thu thur thurs fri sat sun " +
	"monday tuesday wednesday thursday friday saturday sunday "

// monthNames are in English, German, French, Spanish, Italian, Portuguese, Dutch and the Scandinavian languages.
var monthNames = [...]string{
	" january januar jänner janvier enero gennaio janeiro januari",
	" february februar février fevrier febrero febbraio fevereiro februari",
	" march märz maerz mrz mars marzo março maart mrt marts",
	" april avril abril aprile",
	" may mai mayo maggio maio mei maj",
	" june juni juin junio giugno junho",
	" july juli juillet julio luglio julho",
	" august août aout agosto augustus augusti",
	" september septembre septiembre settembre setembro",
	" october oktober octobre octubre ottobre outubro",
	" november novembre noviembre novembro",
	" december dezember décembre diciembre dicembre dezembro desember",
}

// monthNamed gives the one month whose name starts with a word of three letters or more, or 0.
func monthNamed(word string) (month int) {
	if len(word) < 3 {
		return 0
	}
	for i, names := range monthNames {
		if strings.Contains(names, " "+word) {
			if month > 0 {
				return 0
			}
			month = i + 1
		}
	}
	return month
}

// zoneHours leaves out names with several meanings, such as CST, IST and BST.
var zoneHours = map[string]int{"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "est": -5, "edt": -4, "pst": -8, "pdt": -7}

// cutClock reads the time of day and its zone out of a text in lower case, and gives the rest.
func (d *Date) cutClock(text string) (string, bool) {
	colon := strings.IndexByte(text, ':')
	if colon < 0 {
		return text, true
	}
	before := strings.TrimRightFunc(text[:colon], digit)
	rest := text[len(before):]
	var parts [3]int
	for i := range parts {
		var word string
		if word, rest = span(rest, digit); len(word) != 2 && (i > 0 || len(word) != 1) {
			return "", false
		}
		parts[i], _ = strconv.Atoi(word)
		if i == 2 || !strings.HasPrefix(rest, ":") {
			break
		}
		rest = rest[1:]
	}
	if len(rest) > 1 && (rest[0] == '.' || rest[0] == ',') && digit(rune(rest[1])) {
		if len(text)-len(rest) != colon+6 {
			return "", false // Only seconds have decimals.
		}
		var fraction string
		fraction, rest = span(rest[1:], digit)
		nanoseconds, _ := strconv.Atoi((fraction + "00000000")[:9])
		d.clock = time.Duration(nanoseconds)
	}
	rest = strings.TrimLeftFunc(rest, unicode.IsSpace)
	for _, half := range []string{"am", "pm", "a.m.", "p.m."} {
		if after, found := strings.CutPrefix(rest, half); found && parts[0] <= 12 {
			if parts[0], rest = parts[0]%12, strings.TrimSpace(after); half[0] == 'p' {
				parts[0] += 12
			}
			break
		}
	}
	d.clock += time.Duration(parts[0]*3600+parts[1]*60+parts[2]) * time.Second
	rest, ok := d.cutZone(rest)
	return before + " " + rest, ok && parts[1] < 60 && parts[2] < 60 && d.clock <= 24*time.Hour
}

func (d *Date) cutZone(text string) (string, bool) {
	word, rest := span(text, unicode.IsLetter)
	if hours, known := zoneHours[word]; known {
		d.zoned, d.offset, text = true, time.Duration(hours)*time.Hour, strings.TrimSpace(rest)
	}
	if text == "" || text[0] != '+' && text[0] != '-' {
		return text, true
	}
	word, rest = span(text[1:], func(r rune) bool { return digit(r) || r == ':' })
	if word = strings.Replace(word, ":", "", 1); word != "" && len(word) <= 2 {
		word += "00"
	}
	number, err := strconv.Atoi(word)
	ok := err == nil && d.offset == 0 && number <= 1400 && number%100 < 60
	if d.zoned, d.offset = true, time.Duration(number/100*60+number%100)*time.Minute; text[0] == '-' {
		d.offset = -d.offset
	}
	return rest, ok
}

// WithClock gives the date at a time of day from a column of its own: 14:30, 2:30 PM, or a spreadsheet's part of a day.
func (d Date) WithClock(text string) (Date, bool) {
	if d.clock != 0 || d.zoned {
		return d, false
	}
	if part, err := strconv.ParseFloat(text, 64); err == nil && part >= 0 && part < 1 {
		d.clock = time.Duration(part * float64(24*time.Hour)).Round(time.Millisecond)
		return d, true
	}
	rest, ok := d.cutClock(strings.ToLower(text))
	return d, ok && strings.TrimSpace(rest) == ""
}

// otherClocks are the ways in which databases and some countries write a time of day, each with its plain form.
var otherClocks = []struct {
	pattern *regexp.Regexp
	plain   string
}{
	{regexp.MustCompile(`([a-z][-/]?\d{2,4}|^\d{4}-\d\d-\d\d):(\d\d?:\d\d)`), "$1 $2"},             // SAS: 05jan2024:12:34:56
	{regexp.MustCompile(`(\d[ t]+|^\d{4}-\d\d-\d\d-)(\d\d?)[.-](\d\d)[.-](\d\d)\b`), "$1$2:$3:$4"}, // Oracle and Db2: 02.30.00.000000
	{regexp.MustCompile(`(\d,? +(?:kl\.? )?\d\d?)[.h](\d\d)( ?[ap]m)?$`), "$1:$2$3"},               // 14.30 and 14h30
	{regexp.MustCompile(`(\d:\d\d:\d\d):(\d{3})`), "$1.$2"},                                        // SQL Server: 2:30:00:000pm
	{regexp.MustCompile(`([+-]\d\d:?\d\d|\dz) ?(\[.*\]|\(.*\)|[a-z]{3,4})$`), "$1"},                // a zone's name after its offset
}

func withPlainClock(text string) string {
	if !strings.ContainsFunc(text, digit) {
		return text
	}
	for _, other := range otherClocks {
		text = other.pattern.ReplaceAllString(text, other.plain)
	}
	return text
}
