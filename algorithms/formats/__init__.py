"""File formats that several problems share. Every reader decodes through `text.Text`."""
