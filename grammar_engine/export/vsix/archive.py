"""The container that VS Code installs: a zip file with two lists of its contents."""

import io
import os
import zipfile
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

_VSX = "http://schemas.microsoft.com/developer/vsx-schema/2011"
_CONTENT_TYPES = "http://schemas.openxmlformats.org/package/2006/content-types"
_TYPES = {".json": "application/json", ".md": "text/markdown", ".vsixmanifest": "text/xml"}


def packed(manifest: dict[str, Any], texts: dict[str, str]) -> bytes:
    """The same texts give the same bytes."""
    members = {"extension.vsixmanifest": _package_manifest(manifest)}
    members |= {f"extension/{name}": text for name, text in texts.items()}
    members["[Content_Types].xml"] = _content_types(list(members))
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, text in members.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o100644 << 16
            archive.writestr(member, text, zipfile.ZIP_DEFLATED)
    return output.getvalue()


def _package_manifest(manifest: dict[str, Any]) -> str:
    root = Element("PackageManifest", Version="2.0.0", xmlns=_VSX)
    about = SubElement(root, "Metadata")
    identity = {"Id": manifest["name"], "Version": manifest["version"], "Publisher": manifest["publisher"]}
    SubElement(about, "Identity", identity, Language="en-US")
    SubElement(about, "DisplayName").text = manifest["displayName"]
    SubElement(about, "Description").text = manifest["description"]
    engine = {"Id": "Microsoft.VisualStudio.Code.Engine", "Value": manifest["engines"]["vscode"]}
    SubElement(SubElement(about, "Properties"), "Property", engine)
    SubElement(SubElement(root, "Installation"), "InstallationTarget", Id="Microsoft.VisualStudio.Code")
    SubElement(root, "Dependencies")
    asset = {"Type": "Microsoft.VisualStudio.Code.Manifest", "Path": "extension/package.json", "Addressable": "true"}
    SubElement(SubElement(root, "Assets"), "Asset", asset)
    return tostring(root, "unicode")


def _content_types(names: list[str]) -> str:
    root = Element("Types", xmlns=_CONTENT_TYPES)
    for extension in sorted({os.path.splitext(name)[1].lower() for name in names}):
        SubElement(root, "Default", Extension=extension, ContentType=_TYPES.get(extension, "text/plain"))
    return tostring(root, "unicode")
