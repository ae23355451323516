"""What pytest loads under the name kernelproof, so that `-p no:kernelproof` turns the plugin off.

The plugin itself keeps its module's name, under which a project may ask for it too.
"""

pytest_plugins = ["kernelproof.pytest_plugin"]
