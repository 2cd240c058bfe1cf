<linker>
  <!-- What the steps for a compiled program refer to, after the trimmer has swept. -->
  <assembly fullname="ProcessLib.Framework">
    <type fullname="ProcessLib.Framework.CountedLock" />
    <type fullname="ProcessLib.Framework.DefaultOrder" />
    <type fullname="ProcessLib.Framework.IExactInstance" />
    <type fullname="ProcessLib.Framework.ExactInstance`1" />
  </assembly>
  <assembly fullname="System.Private.CoreLib">
    <type fullname="System.Math">
      <method signature="System.Double Truncate(System.Double)" />
    </type>
  </assembly>
</linker>
