apis:
  bot:
    root: spec/dmwork-bot.yaml
extends: [recommended-strict]
rules:
  # The server is self-hosted, and its own default address is localhost.
  no-server-example.com: off
