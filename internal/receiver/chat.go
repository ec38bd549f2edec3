package receiver

import (
	"context"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/settings"
)

type object = map[string]any

// chat posts each message to a secret URL, in a service's format.
func chat(r settings.Receiver, format func(*message) object) People {
	return People{func(ctx context.Context, m *message) error {
		address, err := r.SecretURL()
		if err != nil {
			return err
		}
		body, err := json.Marshal(format(m))
		if err != nil {
			return err
		}
		return post(ctx, address.String(), http.Header{}, body)
	}}
}

// Block Kit's limits, in characters.
const slackHeader, slackSection = 150, 3000

// slackEscapes are the signs with which Slack writes mentions and links.
var slackEscapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")

// slackText escapes a text, and cuts it short enough to fit a limit once escaped.
func slackText(text string, most int) string {
	for length := most; ; length = length * 9 / 10 {
		if escaped := slackEscapes.Replace(plain(text, length)); len(escaped) <= most {
			return escaped
		}
	}
}

// slackBlocks writes for an incoming webhook. Only the link is in Slack's markup.
func slackBlocks(m *message) object {
	block := func(kind, text string) object {
		return object{"type": kind, "text": object{"type": "plain_text", "text": text, "emoji": false}}
	}
	var sections []string
	for _, line := range m.lines {
		line = slackText(line, slackSection)
		if last := len(sections) - 1; last >= 0 && len(sections[last])+len(line) < slackSection {
			sections[last] += "\n" + line
		} else {
			sections = append(sections, line)
		}
	}
	title := slackText(m.title, slackHeader)
	blocks := []object{block("header", title)}
	for _, section := range sections {
		blocks = append(blocks, block("section", section))
	}
	if m.link != "" {
		link := object{"type": "mrkdwn", "text": "<" + slackEscapes.Replace(m.link) + "|Open the dashboard>", "verbatim": true}
		blocks = append(blocks, object{"type": "context", "elements": []object{link}})
	}
	return object{"text": title, "mrkdwn": false, "unfurl_links": false, "blocks": blocks}
}

// teamsCard writes an Adaptive Card for a Workflows webhook. A TextRun, unlike a TextBlock, is not read as Markdown.
func teamsCard(m *message) object {
	block := func(text, weight string) object {
		// A card would expand {{DATE(...)}}, and Teams takes <at> for a mention.
		text = strings.NewReplacer("{{", "((", "<at", "< at").Replace(text)
		return object{"type": "RichTextBlock", "inlines": []object{{"type": "TextRun", "text": text, "weight": weight}}}
	}
	body := []object{block(m.title, "Bolder")}
	for _, line := range m.lines {
		body = append(body, block(line, "Default"))
	}
	card := object{"$schema": "http://adaptivecards.io/schemas/adaptive-card.json", "type": "AdaptiveCard", "version": "1.2", "body": body}
	if m.link != "" {
		card["actions"] = []object{{"type": "Action.OpenUrl", "title": "Open the dashboard", "url": m.link}}
	}
	return object{"type": "message", "attachments": []object{{"contentType": "application/vnd.microsoft.card.adaptive", "contentUrl": nil, "content": card}}}
}
