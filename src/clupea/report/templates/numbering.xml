<?xml version="1.0" encoding="UTF-8"?>
<!-- The bullets of advice.docx. The ids are high, so as to stay clear of a template's own. -->
<w:numbering xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
  <w:abstractNum w:abstractNumId="901">
    <w:lvl w:ilvl="0">
      <w:start w:val="1"/><w:numFmt w:val="bullet"/><w:lvlText w:val="•"/><w:lvlJc w:val="left"/>
      <w:pPr><w:ind w:left="360" w:hanging="360"/></w:pPr>
    </w:lvl>
  </w:abstractNum>
  <w:num w:numId="901"><w:abstractNumId w:val="901"/></w:num>
</w:numbering>
