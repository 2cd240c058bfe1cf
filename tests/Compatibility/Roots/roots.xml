<linker>
  <assembly fullname="Roots">
    <type fullname="Api.Keeper.Row" preserve="all" />
  </assembly>
  <assembly fullname="System.Formats.Asn1">
    <type fullname="System.Formats.Asn1.Asn1Tag" preserve="all" />
  </assembly>
</linker>
