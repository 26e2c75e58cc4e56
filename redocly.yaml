apis:
  bot:
    root: spec/dmwork-bot.yaml
extends: [recommended-strict]
rules:
  # The server is self-hosted, and its own default address is localhost.
  no-server-example.com: off
  # A download succeeds with 302. test/spec checks that every operation has a success.
  operation-2xx-response: off
